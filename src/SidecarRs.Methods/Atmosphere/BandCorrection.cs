using System.Collections.Concurrent;
using System.Numerics.Tensors;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>Removes one atmosphere from one band, over ground of any height. Threads can share it.</summary>
public sealed class BandCorrection(Sky sky, BandResponse band, Weather weather)
{
    /// <summary>In metres: below the Dead Sea, and above Mount Everest.</summary>
    public const float LowestGround = -500;

    public const float HighestGround = 9000;

    // The terms are solved at every so many metres from the weather's own height, and interpolated between.
    private const float LevelSpacing = 500;

    private readonly ConcurrentDictionary<int, BandTerms> termsByLevel = new();

    /// <summary>At the weather's own height.</summary>
    public BandTerms Terms => TermsAt(level: 0);

    /// <summary>Turns reflectance at the top of the atmosphere into that of the ground, in place.</summary>
    /// <param name="heights">One for each value, none of them missing; or none for the weather's own height.</param>
    public void Apply(Span<float> values, ReadOnlySpan<float> heights)
    {
        if (heights.IsEmpty)
        {
            Terms.ToSurface(values);
            return;
        }

        int lowest = (int)MathF.Floor(LevelOf(TensorPrimitives.Min(heights)));
        int highest = (int)MathF.Floor(LevelOf(TensorPrimitives.Max(heights))) + 1;
        BandTerms[] levels = [.. Enumerable.Range(lowest, highest - lowest + 1).Select(TermsAt)];
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            float level = LevelOf(heights[pixel]);
            float below = MathF.Floor(level);
            int index = (int)below - lowest;
            values[pixel] = BandTerms.Between(levels[index], levels[index + 1], level - below).Surface(values[pixel]);
        }
    }

    private float LevelOf(float height) => (height - (float)weather.Height) / LevelSpacing;

    private BandTerms TermsAt(int level) =>
        termsByLevel.GetOrAdd(level, _ => sky.TermsOf(band, weather, weather.Height + (level * LevelSpacing)));
}
