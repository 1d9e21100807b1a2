using SidecarRs.Methods.Features;

namespace SidecarRs.Methods.Textures;

/// <summary>Which textures to make: each measure, in each window, of each band.</summary>
/// <param name="Range">The two values that the grey levels span; empty for each band's own.</param>
public sealed record TexturePlan(
    TextureMeasure[] Measures,
    int[] Windows,
    int Levels,
    int Distance,
    int? Direction,
    double[] Range
)
{
    public bool MovesCutWindows { get; init; } = true;

    public IEnumerable<Feature> Build(IPixelSource source, IReadOnlyList<Feature> bands, Job job)
    {
        if (source is ColumnSource)
        {
            throw ColumnSource.NoNeighbours();
        }

        bool hasRange = Range.Length == 2 && Range[0] < Range[1];
        if (!hasRange && Range.Length > 0)
        {
            throw new InputException(
                InputRole.GreyLevelRange,
                "this is not a range; give two numbers, the lower first."
            );
        }

        if (Distance >= Windows.Min())
        {
            throw new InputException(
                InputRole.PairDistance,
                $"no two pixels of a window of {Windows.Min()} are {Distance} apart; give a shorter distance or a larger window."
            );
        }

        if (Measures.Contains(TextureMeasure.Wavelet) && 2 * Distance > Windows.Min())
        {
            throw new InputException(
                InputRole.PairDistance,
                $"a wavelet of this scale is {2 * Distance} pixels wide, and does not fit a window of {Windows.Min()}; give a shorter distance or a larger window."
            );
        }

        (double Low, double High)[] ranges = hasRange
            ? [.. bands.Select(_ => (Range[0], Range[1]))]
            : GreyRange.Of(source, bands, job);
        return bands.SelectMany((band, index) => TexturesOf(band, ranges[index].Low, ranges[index].High));
    }

    private IEnumerable<Feature> TexturesOf(Feature band, double low, double high)
    {
        if (double.IsNaN(low))
        {
            throw new InputException(InputRole.Mask, $"'{band.Name}' has no data inside it; check the mask.");
        }

        // A constant band needs a range too.
        high = Math.Max(high, Math.BitIncrement(low));
        foreach (int size in Windows.Distinct())
        {
            var settings = new TextureSettings(size, Distance, Direction, Levels, low, high)
            {
                MovesCutWindows = MovesCutWindows,
            };
            foreach (var measure in Measures.Distinct())
            {
                string name = $"{band.Variable} {measure.ToString().ToLowerInvariant()} {size}×{size}";
                yield return new TextureFeature(name, [band], measure, settings);
            }
        }
    }
}
