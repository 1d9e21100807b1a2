using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>Moves coordinates from one CRS to another. For one thread.</summary>
internal sealed class CrsTransform : IDisposable
{
    private readonly TransformationHandle transformation;

    private CrsTransform(TransformationHandle transformation) => this.transformation = transformation;

    /// <summary>Makes a transform. It gives null if coordinates stay as they are: the two systems are the same, or one is not known.</summary>
    /// <param name="source">The input to blame when there is no transformation.</param>
    public static CrsTransform? Between(Crs? from, Crs? to, Source source)
    {
        if (from is null || to is null || from.Wkt == to.Wkt)
        {
            return null;
        }

        using var first = from.Open();
        using var second = to.Open();
        if (Native.OSRIsSame(first, second) != 0)
        {
            return null;
        }

        var transformation = Native.OCTNewCoordinateTransformation(first, second);
        if (transformation.IsInvalid)
        {
            throw source.Fault(
                $"coordinates cannot be transformed from '{from.Name}' to '{to.Name}'; "
                    + $"check the CRS of '{source.Name}' and of the image."
            );
        }

        return new CrsTransform(transformation);
    }

    /// <summary>Works as <see cref="Between"/> does, but only reports it if there is no transformation.</summary>
    public static CrsTransform? IfAnyBetween(Crs? from, Crs? to, Source source, out bool exists)
    {
        try
        {
            exists = true;
            return Between(from, to, source);
        }
        catch (InputException)
        {
            exists = false;
            return null;
        }
    }

    /// <summary>Warns if only one of an input and the image has a CRS.</summary>
    public static void WarnIfAssumed(Crs? own, Crs? image, Source source, Job job)
    {
        if (own is null && image is not null)
        {
            job.Warn($"'{source.Name}' has no CRS, so it is assumed to be in the image's, {image.Name}.");
        }
        else if (own is not null && image is null)
        {
            job.Warn($"The image has no CRS, so it is assumed to be in that of '{source.Name}', {own.Name}.");
        }
    }

    /// <summary>A point that cannot be transformed becomes NaN.</summary>
    public void Apply(Span<double> x, Span<double> y)
    {
        int[] succeeded = new int[x.Length];
        _ = Native.OCTTransformEx(transformation, x.Length, x, y, z: 0, succeeded);
        for (int i = 0; i < x.Length; i++)
        {
            if (succeeded[i] == 0 || !double.IsFinite(x[i] + y[i]))
            {
                x[i] = double.NaN;
                y[i] = double.NaN;
            }
        }
    }

    public void Dispose() => transformation.Dispose();
}
