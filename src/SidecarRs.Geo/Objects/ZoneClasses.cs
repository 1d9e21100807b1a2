using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Projections;

namespace SidecarRs.Geo.Objects;

/// <summary>How much of one zone each class of a map covers.</summary>
/// <param name="Pixels">A pixel counts by the share of it that lies in the zone.</param>
/// <param name="Hectares">This is null without a CRS.</param>
public sealed record ZoneClasses(double[] Pixels, double[]? Hectares)
{
    /// <summary>This share of the zone has a class.</summary>
    public double Cover { get; private init; }

    public ClassSizes Rounded => new(Array.ConvertAll(Pixels, pixels => (long)Math.Round(pixels)), Hectares);

    /// <summary>Measures each zone, and warns of those that the map does not cover.</summary>
    public static ZoneClasses[] Of(Zones zones, ClassMap map, PixelAreas? areas, Job job)
    {
        // Codes are read as doubles, once stored and once decoded.
        const int Planes = 8;

        var found = ZoneScan.Run(
            zones,
            Planes,
            () => map.OpenReader(map.Grid),
            (reader, window) => reader.Read(window),
            () => new Tally(map.Legend.Count, areas),
            job
        );
        double[] covers = zones.CheckCover(Array.ConvertAll(found, zone => zone.Pixels.Sum()), job);
        return [.. found.Zip(covers, (zone, cover) => zone with { Cover = cover })];
    }

    private sealed class Tally(int classes, PixelAreas? areas) : IZoneTally<int[], ZoneClasses>
    {
        private readonly double[] counts = new double[classes];
        private readonly double[]? hectares = areas is null ? null : new double[classes];

        public void Add(int[] values, ZonePixels pixels)
        {
            double? ofEveryPixel = areas?.OfEveryPixel;
            for (int index = 0; index < pixels.Pixels.Count; index++)
            {
                var (pixel, share) = (pixels.Pixels[index], pixels.Shares[index]);
                if (values[pixel] is >= 0 and var label)
                {
                    counts[label] += share;
                    if (hectares is not null)
                    {
                        hectares[label] += share * (ofEveryPixel ?? areas!.At(pixels.Window.PixelAt(pixel)));
                    }
                }
            }
        }

        public ZoneClasses Finish() => new(counts, hectares);
    }
}
