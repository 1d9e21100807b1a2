using System.Collections.Concurrent;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>Removes one atmosphere from one band, over ground of any height. Threads can share it.</summary>
public sealed class BandCorrection(Sky sky, BandResponse band, Weather weather)
{
    /// <summary>These heights, in metres, lie below the Dead Sea and above Mount Everest.</summary>
    public const float LowestGround = -500;

    public const float HighestGround = 9000;

    // The terms are solved at every so many metres from the weather's own height, and interpolated between.
    private const float LevelSpacing = 500;

    // Finer than the agencies' 10,000. Further digits would be noise, which doubles the file and the time to compress it.
    private const float StepsPerUnit = 1 << 14;

    private readonly ConcurrentDictionary<int, BandTerms> termsByLevel = new();

    private readonly Lazy<(BandTerms Left, BandTerms Right)> sides = new(() =>
        (sky.Sides.Left.TermsOf(band, weather, weather.Height), sky.Sides.Right.TermsOf(band, weather, weather.Height))
    );

    /// <summary>The terms at the weather's own height.</summary>
    public BandTerms Terms => TermsAt(level: 0);

    public static bool IsHeight(float value) => value is >= LowestGround and <= HighestGround;

    public static float[] FillHeights(float[] heights, double usual) =>
        Array.ConvertAll(heights, height => IsHeight(height) ? height : (float)usual);

    /// <summary>Corrects the pixels of an image in place, and rounds them.</summary>
    /// <param name="heights">Where one is missing, or if there are none, the weather's own height is used.</param>
    public void ToSurface(Span<float> values, float[] heights, float[] turns)
    {
        Apply(values, Array.TrueForAll(heights, IsHeight) ? heights : FillHeights(heights, weather.Height), turns);
        TensorPrimitives.Multiply(values, StepsPerUnit, values);
        TensorPrimitives.Round<float>(values, values);
        TensorPrimitives.Multiply(values, 1 / StepsPerUnit, values);
    }

    /// <summary>Turns reflectance at the top of the atmosphere into that of the ground, in place.</summary>
    /// <param name="heights">There is one for each value, and none is missing. If there are none, the weather's own height is used.</param>
    /// <param name="turns">Each pixel's view is turned by so many degrees from the sky's own. If there are none, no view is.</param>
    public void Apply(Span<float> values, ReadOnlySpan<float> heights, ReadOnlySpan<float> turns)
    {
        if (!turns.IsEmpty)
        {
            ToCentralView(values, turns);
        }

        int lowest = heights.IsEmpty ? 0 : (int)MathF.Floor(LevelOf(TensorPrimitives.Min(heights)));
        int highest = heights.IsEmpty ? 0 : (int)MathF.Floor(LevelOf(TensorPrimitives.Max(heights))) + 1;
        BandTerms[] levels = [.. Enumerable.Range(lowest, highest - lowest + 1).Select(TermsAt)];

        int whole = values.Length - (values.Length % Vector<float>.Count);
        Invert(values[..whole], heights.IsEmpty ? [] : heights[..whole], levels, lowest);

        // The last values are padded to a whole vector, so that every pixel is rounded alike.
        Span<float> last = stackalloc float[Vector<float>.Count];
        Span<float> lastHeights = stackalloc float[heights.IsEmpty ? 0 : Vector<float>.Count];
        values[whole..].CopyTo(last);
        heights[Math.Min(whole, heights.Length)..].CopyTo(lastHeights);
        Invert(last, lastHeights, levels, lowest);
        last[..(values.Length - whole)].CopyTo(values[whole..]);
    }

    /// <summary>Gives each pixel the value that it would have in the sky's own view. The terms are parabolas in the turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ToCentralView(Span<float> values, ReadOnlySpan<float> turns)
    {
        static (float Slope, float Bend) Parabola(float left, float middle, float right) =>
            ((right - left) / (2 * Sky.SideAngle), (right + left - (2 * middle)) / (2 * Sky.SideAngle * Sky.SideAngle));

        var (left, right) = sides.Value;
        var (path, transmittance, _) = Terms;
        var ofPath = Parabola(left.Path, path, right.Path);
        var ofTransmittance = Parabola(left.Transmittance / transmittance, 1, right.Transmittance / transmittance);
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            float turn = turns[pixel];
            float ownPath = path + (turn * (ofPath.Slope + (turn * ofPath.Bend)));
            float passing = 1 + (turn * (ofTransmittance.Slope + (turn * ofTransmittance.Bend)));
            values[pixel] = path + ((values[pixel] - ownPath) / passing);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invert(Span<float> values, ReadOnlySpan<float> heights, BandTerms[] levels, int lowest)
    {
        for (int start = 0; start < values.Length; start += Vector<float>.Count)
        {
            var path = new Vector<float>(levels[0].Path);
            var transmittance = new Vector<float>(levels[0].Transmittance);
            var albedo = new Vector<float>(levels[0].SphericalAlbedo);

            // Each pixel ends with the terms between the highest level that it reaches and the next.
            for (int level = 0; level + 1 < levels.Length; level++)
            {
                var above =
                    (new Vector<float>(heights[start..]) - new Vector<float>((float)weather.Height)) / LevelSpacing;
                var share = above - new Vector<float>(lowest + level);
                var reaches = Vector.GreaterThanOrEqual(share, Vector<float>.Zero);
                var (lower, upper) = (levels[level], levels[level + 1]);
                path = Vector.ConditionalSelect(reaches, Between(lower.Path, upper.Path, share), path);
                transmittance = Vector.ConditionalSelect(
                    reaches,
                    Between(lower.Transmittance, upper.Transmittance, share),
                    transmittance
                );
                albedo = Vector.ConditionalSelect(
                    reaches,
                    Between(lower.SphericalAlbedo, upper.SphericalAlbedo, share),
                    albedo
                );
            }

            var fromGround = new Vector<float>(values[start..]) - path;
            (fromGround / (transmittance + (albedo * fromGround))).CopyTo(values[start..]);
        }
    }

    private static Vector<float> Between(float lower, float upper, Vector<float> share) =>
        new Vector<float>(lower) + ((upper - lower) * share);

    private float LevelOf(float height) => (height - (float)weather.Height) / LevelSpacing;

    private BandTerms TermsAt(int level) =>
        termsByLevel.GetOrAdd(level, _ => sky.TermsOf(band, weather, weather.Height + (level * LevelSpacing)));
}
