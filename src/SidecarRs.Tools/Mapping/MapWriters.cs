using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;

namespace SidecarRs.Tools.Mapping;

/// <summary>What is written of one tile. An array is empty where its raster is not wanted.</summary>
internal sealed record MapTile(int[] Labels, float[] Confidence, float[][] Probabilities, int[] Applicability);

/// <summary>A class map, and the rasters beside it that say where to trust it.</summary>
internal sealed class MapWriters : IDisposable
{
    private readonly ClassMapWriter map;
    private readonly ValueRasterWriter? confidence;
    private readonly ValueRasterWriter? probabilities;
    private readonly ClassMapWriter? applicability;
    private readonly double[] hectares;

    public MapWriters(Destination output, CertaintyOptions certainty, Legend legend, Tiling tiling)
    {
        hectares = new double[legend.Count];
        map = new ClassMapWriter(output, tiling, legend);
        try
        {
            confidence = OpenShares(certainty.Confidence, ["confidence"], tiling);
            probabilities = OpenShares(certainty.Probabilities, legend.Names, tiling);
            applicability = ApplicabilityMap.Open(certainty.Applicability, tiling);
        }
        catch
        {
            // Windows cannot delete the unfinished files while they are open.
            Dispose();
            throw;
        }
    }

    /// <summary>Null if no hectares are wanted or known.</summary>
    public PixelAreas? Areas { get; init; }

    public long ClassifiedPixels => map.Pixels.Sum();

    public void Write(Window window, MapTile tile)
    {
        map.Write(window, tile.Labels);
        confidence?.Write(window, [tile.Confidence]);
        probabilities?.Write(window, tile.Probabilities);
        applicability?.Write(window, tile.Applicability);
        if (Areas is { OfEveryPixel: null })
        {
            Areas.Add(window, tile.Labels, hectares);
        }
    }

    public WrittenMap Complete()
    {
        confidence?.Complete();
        probabilities?.Complete();
        applicability?.Complete();
        return new WrittenMap(map.Complete(), map.Pixels)
        {
            InapplicablePixels = applicability?.Pixels[ApplicabilityMap.Inapplicable],
            Hectares = Hectares(),
        };
    }

    public void Dispose()
    {
        applicability?.Dispose();
        probabilities?.Dispose();
        confidence?.Dispose();
        map.Dispose();
    }

    private double[]? Hectares() =>
        Areas switch
        {
            null => null,
            { OfEveryPixel: double each } => Array.ConvertAll(map.Pixels, count => count * each),
            _ => hectares,
        };

    private static ValueRasterWriter? OpenShares(Destination? destination, string[] names, Tiling tiling)
    {
        if (destination is null)
        {
            return null;
        }

        return new ValueRasterWriter(destination, tiling, [.. names.Select(name => new OutputBand(name))])
        {
            Stretch = _ => (0, 1),
        };
    }
}
