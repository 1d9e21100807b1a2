using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.ValueRasters;

/// <summary>Writes bands of continuous values, with NaN as nodata, and a QGIS style that shows them well.</summary>
public sealed class ValueRasterWriter : IDisposable
{
    private const float NoDataAmongWholeNumbers = 0;

    private readonly Destination destination;
    private readonly GeoTiffWriter file;
    private readonly ValueStyle style;
    private readonly bool storesWholeNumbers;
    private readonly bool mayBeEmpty;
    private bool hasData;

    public ValueRasterWriter(
        Destination destination,
        Tiling tiling,
        IReadOnlyList<OutputBand> bands,
        Acquisition? acquisition = null
    )
    {
        this.destination = destination;
        style = new ValueStyle(bands, tiling.Grid);
        storesWholeNumbers = bands.All(band => band.Scaling is not null);
        mayBeEmpty = tiling.IsPart;

        var type = storesWholeNumbers ? PixelType.UInt16 : PixelType.Float32;
        double noData = storesWholeNumbers ? NoDataAmongWholeNumbers : double.NaN;
        file = new GeoTiffWriter(destination, tiling, type, noData, [.. bands.Select(band => band.Name)]);
        WriteMetadata(bands, acquisition);
    }

    /// <summary>From a sample of a band, gives the values between which QGIS shades it.</summary>
    public Func<Quantiles, (double Low, double High)> Stretch { get; init; } = DefaultStretch;

    /// <summary>If it is set, it writes the style in place of a ramp or true colours.</summary>
    public Action<Destination>? WriteStyle { get; init; }

    public void Write(Window tile, IReadOnlyList<float[]> planes)
    {
        file.Write(tile, storesWholeNumbers ? [.. planes.Select(WithoutNaN)] : planes);
        style.Sample(tile, planes);
        if (!mayBeEmpty && !hasData)
        {
            hasData = planes.Any(values => values.Take(tile.Pixels).Any(float.IsFinite));
        }
    }

    public void Complete()
    {
        if (!hasData && !mayBeEmpty)
        {
            throw new InputException(
                "input",
                "the result would be nodata everywhere; check the image, the mask and the extent."
            );
        }

        file.Complete();
        (WriteStyle ?? (raster => style.Write(raster, Stretch)))(destination);
    }

    public void Dispose() => file.Dispose();

    /// <summary>Stretches from the 2nd to the 98th percentile.</summary>
    public static (double Low, double High) DefaultStretch(Quantiles values) => (values[0.02], values[0.98]);

    private static float[] WithoutNaN(float[] values) =>
        Array.ConvertAll(values, value => float.IsNaN(value) ? NoDataAmongWholeNumbers : value);

    private void WriteMetadata(IReadOnlyList<OutputBand> bands, Acquisition? acquisition)
    {
        DateTime?[] dates = [.. bands.Select(band => band.Date).Distinct()];
        if (dates is [DateTime dateOfAllBands])
        {
            file.SetMetadata("date", dateOfAllBands.ToString("s"));
        }

        foreach (var (key, value) in acquisition?.Metadata ?? [])
        {
            file.SetMetadata(key, value);
        }

        foreach (var (index, band) in bands.Index())
        {
            band.WriteMetadata(file, index + 1);
        }
    }
}
