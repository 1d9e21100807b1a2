using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>Writes a class map, and the rasters of its confidence and probabilities.</summary>
internal sealed class ClassMapFiles : IMapWriter<int, WrittenMap>
{
    private readonly ClassMapWriter map;
    private readonly ValueRasterWriter? confidence;
    private readonly ValueRasterWriter? probabilities;
    private readonly double[] hectares;
    private readonly double lowestConfidence;
    private readonly bool mayBeEmpty;
    private long unclassifiedPixels;

    public ClassMapFiles(Destination output, CertaintyOptions certainty, Legend legend, Tiling tiling)
    {
        hectares = new double[legend.Count];
        lowestConfidence = certainty.MinConfidence;
        mayBeEmpty = tiling.IsPart;
        map = new ClassMapWriter(output, tiling, legend);
        try
        {
            confidence = OpenShares(certainty.Confidence, ["confidence"], tiling);
            probabilities = OpenShares(certainty.Probabilities, legend.Names, tiling);
        }
        catch
        {
            // Windows cannot delete the unfinished files while they are open.
            Dispose();
            throw;
        }
    }

    /// <summary>It is null if no hectares are wanted or known.</summary>
    public PixelAreas? Areas { get; init; }

    public void Write(Predictions<int> tile)
    {
        map.Write(tile.Window, tile.Targets);
        confidence?.Write(tile.Window, [tile.Confidence]);
        probabilities?.Write(tile.Window, tile.Probabilities);
        if (lowestConfidence > 0)
        {
            unclassifiedPixels += tile.Confidence.Count(chance => chance < lowestConfidence);
        }

        if (Areas is { OfEveryPixel: null })
        {
            Areas.Add(tile.Window, tile.Targets, hectares);
        }
    }

    public WrittenMap Complete(double? unlikeShare)
    {
        if (map.Pixels.Sum() == 0 && !mayBeEmpty)
        {
            throw unclassifiedPixels > 0
                ? new InputException("min-confidence", "no pixel reaches it; lower it.")
                : new InputException(
                    "input",
                    "no pixel has data in every band that the model needs; check the image, the mask and the extent."
                );
        }

        confidence?.Complete();
        probabilities?.Complete();
        return new WrittenMap(map.Complete(), map.Pixels)
        {
            UnclassifiedPixels = unclassifiedPixels,
            UnlikeShare = unlikeShare,
            Hectares = Hectares(),
        };
    }

    public void Dispose()
    {
        probabilities?.Dispose();
        confidence?.Dispose();
        map.Dispose();
    }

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

    private double[]? Hectares() =>
        Areas switch
        {
            null => null,
            { OfEveryPixel: double each } => Array.ConvertAll(map.Pixels, count => count * each),
            _ => hectares,
        };
}
