using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Classifiers;

/// <summary>Turns a block of scores, with one row for each class and one column for each pixel, into labels and probabilities.</summary>
internal static class ClassScores
{
    /// <summary>The class with the highest score; of equals, the first. A pixel without a finite score gets none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void PickHighest(float[] scores, int[] labels)
    {
        int pixelCount = labels.Length;
        for (int pixel = 0; pixel < pixelCount; pixel += Vector<float>.Count)
        {
            var highest = new Vector<float>(float.NegativeInfinity);
            var winner = new Vector<int>(Classifier.NoLabel);
            for (int label = 0; label * pixelCount < scores.Length; label++)
            {
                var score = new Vector<float>(scores, (label * pixelCount) + pixel);
                var isHigher = Vector.GreaterThan(score, highest);
                highest = Vector.ConditionalSelect(isHigher, score, highest);
                winner = Vector.ConditionalSelect(isHigher, new Vector<int>(label), winner);
            }

            winner.CopyTo(labels, pixel);
        }
    }

    /// <summary>Bayes' rule: the likeliest class and, if wanted, the posterior probabilities exp(score) / Σ exp(score).</summary>
    public static void FromLogLikelihoods(float[] scores, int[] labels, float[]? probabilities)
    {
        PickHighest(scores, labels);
        if (probabilities is null)
        {
            return;
        }

        // Subtracting the highest score changes no ratio, and keeps the exponentials from all underflowing.
        int pixelCount = labels.Length;
        for (int pixel = 0; pixel < pixelCount; pixel++)
        {
            int winner = Math.Max(0, labels[pixel]);
            float highest = scores[(winner * pixelCount) + pixel];
            for (int i = pixel; i < scores.Length; i += pixelCount)
            {
                probabilities[i] = scores[i] - highest;
            }
        }

        TensorPrimitives.Exp(probabilities, probabilities);
        Normalise(probabilities, pixelCount);
    }

    /// <summary>Makes each pixel's values sum to one.</summary>
    public static void Normalise(float[] rows, int pixelCount)
    {
        Span<float> sums = stackalloc float[pixelCount];
        for (int start = 0; start < rows.Length; start += pixelCount)
        {
            TensorPrimitives.Add(sums, rows.AsSpan(start, pixelCount), sums);
        }

        for (int start = 0; start < rows.Length; start += pixelCount)
        {
            var row = rows.AsSpan(start, pixelCount);
            TensorPrimitives.Divide(row, sums, row);
        }
    }
}
