using SidecarRs.Geo.Images;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.Objects;

/// <summary>The statistics of each band in one zone.</summary>
/// <param name="Covers">For each band, this share of the zone has data.</param>
public sealed record ZoneValues(ValueSummary[] Bands, double[] Covers)
{
    // A zone's values are kept up to this number, in all its bands together.
    private const int MostKeptValues = 4_000_000;

    /// <summary>Measures each zone, and warns of those that no band covers.</summary>
    public static ZoneValues[] Of(Zones zones, BoundFeatures bands, Job job)
    {
        // A window holds up to four tiles, as stored and as decoded.
        int count = bands.Features.Count;
        var found = ZoneScan.Run(
            zones,
            planes: 2 * count,
            () => bands.OpenReader(job),
            (reader, window) => FeatureRaster.Copy(reader.Read(window), window),
            () => new Tally(count),
            job
        );
        double[] most = Array.ConvertAll(found, zone => zone.Max(band => band.Weight));
        double[] covers = zones.CheckCover(most, job);
        ZoneValues WithCovers(ValueSummary[] zone, int index) =>
            new(zone, Array.ConvertAll(zone, band => band.Weight > 0 ? covers[index] * band.Weight / most[index] : 0));

        return [.. found.Select(WithCovers)];
    }

    private sealed class Tally(int bands) : IZoneTally<float[][], ValueSummary[]>
    {
        private readonly WeightedValues[] ofBands =
        [
            .. Enumerable.Range(0, bands).Select(_ => new WeightedValues(MostKeptValues / bands)),
        ];

        public void Add(float[][] values, ZonePixels pixels)
        {
            foreach (var (plane, ofBand) in values.Zip(ofBands))
            {
                ofBand.Expect(pixels.Pixels.Count);
                for (int index = 0; index < pixels.Pixels.Count; index++)
                {
                    ofBand.Add(plane[pixels.Pixels[index]], pixels.Shares[index]);
                }
            }
        }

        public ValueSummary[] Finish() => Array.ConvertAll(ofBands, band => band.Summarise());
    }
}
