using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Geo.Objects;

/// <summary>Reads which object each pixel belongs to. For one thread.</summary>
public interface IObjectReader : IDisposable
{
    /// <returns>Indices into the layer's objects, or <see cref="ObjectLayer.NoObject"/>.</returns>
    int[] Read(Window window);
}

/// <summary>Fields to add to each object's polygon.</summary>
/// <param name="Examples">A value of each field's type.</param>
/// <param name="ValuesOf">This takes an object's index, which is negative for a polygon that has no pixel.</param>
public sealed record ObjectFields(string[] Names, object[] Examples, Func<int, object?[]> ValuesOf);

/// <summary>Segments or parcels on a grid. No pixel belongs to two, and every one has pixels.</summary>
public abstract class ObjectLayer(Source source, Grid grid)
{
    public const int NoObject = -1;

    public Source Source => source;

    public Grid Grid => grid;

    /// <summary>Each object's value in the raster, or its feature's id, in ascending order.</summary>
    public abstract long[] Ids { get; }

    /// <summary>The window around each object's pixels.</summary>
    public abstract Window[] Bounds { get; }

    public int Count => Ids.Length;

    public static ObjectLayer Open(Source source, Grid grid, Job job)
    {
        ObjectLayer layer = RasterSources.IsRaster(source)
            ? new ObjectRaster(source, grid, job)
            : new Parcels(source, grid, job);
        if (layer.Count == 0)
        {
            throw source.Fault(
                $"no object of '{source.Name}' covers a pixel of the image; give polygons or a raster of ids, and check their place and CRS."
            );
        }

        return layer;
    }

    public abstract IObjectReader OpenReader();

    /// <summary>Each object's value in a field.</summary>
    public abstract string[] Read(Field field, Job job);

    /// <summary>Writes the objects as a GeoPackage of polygons, with all the fields that they have.</summary>
    public abstract void Write(Destination destination, ObjectFields added, Job job);

    public int[] At(IReadOnlyList<(int Column, int Row)> pixels, Job job)
    {
        var tiling = Tiling.For(grid, striped: false, planes: 4);
        return TilePipeline.Sample<IObjectReader, int>(tiling, pixels, 1, job, OpenReader, (reader, window) =>
            [reader.Read(window)]
        )[0];
    }
}
