using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Classifiers;

/// <summary>From one row of scores per class to labels and probabilities.</summary>
internal static class ClassScores
{
    /// <summary>The class with the highest score; of equals, the first. A pixel without a finite score gets none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Best(float[] scores, int[] labels)
    {
        int size = labels.Length;
        for (int pixel = 0; pixel < size; pixel += Vector<float>.Count)
        {
            var best = new Vector<float>(float.NegativeInfinity);
            var winner = new Vector<int>(Classifier.NoLabel);
            for (int label = 0; label * size < scores.Length; label++)
            {
                var score = new Vector<float>(scores, (label * size) + pixel);
                var better = Vector.GreaterThan(score, best);
                best = Vector.ConditionalSelect(better, score, best);
                winner = Vector.ConditionalSelect(better, new Vector<int>(label), winner);
            }

            winner.CopyTo(labels, pixel);
        }
    }

    /// <summary>Reads the scores as log-likelihoods.</summary>
    public static void Decide(float[] scores, int[] labels, float[]? probabilities)
    {
        Best(scores, labels);
        if (probabilities is null)
        {
            return;
        }

        int size = labels.Length;
        for (int pixel = 0; pixel < size; pixel++)
        {
            float best = scores[(Math.Max(0, labels[pixel]) * size) + pixel];
            for (int i = pixel; i < scores.Length; i += size)
            {
                probabilities[i] = scores[i] - best;
            }
        }

        TensorPrimitives.Exp(probabilities, probabilities);
        Normalise(probabilities, size);
    }

    /// <summary>Makes each pixel's values sum to one.</summary>
    public static void Normalise(float[] rows, int size)
    {
        Span<float> sums = stackalloc float[size];
        for (int start = 0; start < rows.Length; start += size)
        {
            TensorPrimitives.Add(sums, rows.AsSpan(start, size), sums);
        }

        for (int start = 0; start < rows.Length; start += size)
        {
            TensorPrimitives.Divide(rows.AsSpan(start, size), sums, rows.AsSpan(start, size));
        }
    }
}
