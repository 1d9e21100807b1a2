using System.Numerics.Tensors;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Change;

/// <summary>Says how far an image's values have moved from those of a reference image, whatever the shares of its classes are.</summary>
/// <param name="Shifts">Each feature's values lie so far above the reference's.</param>
/// <param name="Deviations">These are the features' standard deviations in the reference.</param>
public sealed record ImageShift(double[] Shifts, double[] Deviations)
{
    // These limits are in standard deviations. Halves of one image stay below them, and images that spoil a model lie above.
    private const double LargestUsualShift = 0.7;
    private const double LargestUsualSingleShift = 2.5;

    private const int MostPixels = 400;
    private const int MostRounds = 25;
    private const double SettledStep = 0.01;

    // The other pixels may be clouds, or ground that the reference lacks.
    private const double KeptShare = 0.8;

    public double[] InDeviations =>
        [.. Shifts.Zip(Deviations, (shift, deviation) => deviation > 0 ? shift / deviation : 0)];

    /// <summary>These say how much each feature counts for the model. By default all count alike.</summary>
    public double[] Weights { get; init; } = Array.ConvertAll(Shifts, _ => 1.0);

    /// <summary>The weighted root mean square of the shifts, in standard deviations.</summary>
    public double Size =>
        Math.Sqrt(InDeviations.Zip(Weights, (shift, weight) => weight * shift * shift).Sum() / Weights.Sum());

    public bool IsLarge =>
        Size > LargestUsualShift
        || InDeviations
            .Where((_, feature) => Weights[feature] >= Weights.Average())
            .Any(shift => Math.Abs(shift) > LargestUsualSingleShift);

    /// <summary>Lists the features that have moved notably, the farthest first.</summary>
    public int[] Moved =>
        [
            .. InDeviations
                .Index()
                .Where(shift => Math.Abs(shift.Item) > LargestUsualShift)
                .OrderByDescending(shift => Math.Abs(shift.Item))
                .Select(shift => shift.Index),
        ];

    /// <summary>Takes the median difference at the same places.</summary>
    /// <param name="reference">Like the others, this has one array for each feature.</param>
    /// <param name="before">These are the reference's values at the places.</param>
    public static ImageShift AtSamePlaces(float[][] reference, float[][] before, float[][] after)
    {
        double[] shifts =
        [
            .. before.Zip(after, (earlier, later) =>
                new Quantiles(later.Zip(earlier, (one, other) => one - other))[0.5]
            ),
        ];
        return new ImageShift(shifts, DeviationsOf(reference));
    }

    /// <summary>
    /// Finds the shift that brings each pixel nearest to some pixel of the reference (the iterative closest point, Besl and McKay
    /// 1992). Other shares of the same classes need none.
    /// </summary>
    public static ImageShift OfLikePixels(float[][] reference, float[][] image)
    {
        double[] deviations = DeviationsOf(reference);
        float[] factors = Array.ConvertAll(deviations, deviation => deviation > 0 ? (float)(1 / deviation) : 0);
        float[][] standardised =
        [
            .. reference.Zip(factors, (values, factor) => Array.ConvertAll(values, value => value * factor)),
        ];
        int[] pixels = Enumerable.Range(0, image[0].Length).ToArray().Spread(MostPixels);

        float[] shifts = new float[factors.Length];
        float[] differences = new float[reference[0].Length];
        float[] distances = new float[reference[0].Length];
        float ValueOf(int pixel, int feature) => (image[feature][pixel] * factors[feature]) - shifts[feature];
        (int Pixel, int Nearest, float Distance) Match(int pixel)
        {
            Array.Clear(distances);
            foreach (var (feature, values) in standardised.Index())
            {
                TensorPrimitives.Subtract(values, ValueOf(pixel, feature), differences);
                TensorPrimitives.MultiplyAdd(differences, differences, distances, distances);
            }

            int nearest = TensorPrimitives.IndexOfMin(distances);
            return (pixel, nearest, distances[nearest]);
        }

        for (int round = 0; round < MostRounds; round++)
        {
            var kept = pixels
                .Select(Match)
                .OrderBy(match => match.Distance)
                .Take((int)Math.Ceiling(KeptShare * pixels.Length))
                .ToArray();
            float[] steps =
            [
                .. standardised.Select(
                    (values, feature) => kept.Average(match => ValueOf(match.Pixel, feature) - values[match.Nearest])
                ),
            ];
            TensorPrimitives.Add(shifts, steps, shifts);
            if (steps.Max(Math.Abs) < SettledStep)
            {
                break;
            }
        }

        return new ImageShift([.. shifts.Zip(deviations, (shift, deviation) => shift * deviation)], deviations);
    }

    public static double[] DeviationsOf(float[][] columns) =>
        Array.ConvertAll(columns, values => (double)TensorPrimitives.StdDev<float>(values));
}
