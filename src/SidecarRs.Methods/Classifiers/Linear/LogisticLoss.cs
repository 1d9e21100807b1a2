using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers.Linear;

/// <summary>The cross-entropy of a linear model's probabilities, summed over the samples, and its gradient.</summary>
/// <param name="classWeights">How much a sample of each class counts.</param>
internal sealed class LogisticLoss(SampleSet<int> samples, double[] classWeights)
{
    // Fixed, so that the sums do not depend on the number of threads.
    private const int SamplesPerChunk = 1024;

    /// <param name="weights">A column per class; a row per feature, and a last one for the biases.</param>
    public (double Loss, Matrix<double> Gradient) At(Matrix<double> weights, Job job)
    {
        int chunkCount = (samples.Count + SamplesPerChunk - 1) / SamplesPerChunk;
        var chunks = job.Map(chunkCount, chunk => OfChunk(weights, chunk * SamplesPerChunk));
        return chunks.Aggregate((sum, chunk) => (sum.Loss + chunk.Loss, sum.Gradient + chunk.Gradient));
    }

    private (double Loss, Matrix<double> Gradient) OfChunk(Matrix<double> weights, int start)
    {
        int count = Math.Min(SamplesPerChunk, samples.Count - start);
        double[] values = new double[count];
        void Load(int row)
        {
            if (row == samples.FeatureCount)
            {
                Array.Fill(values, 1);
                return;
            }

            TensorPrimitives.ConvertChecked<float, double>(samples.Columns[row].AsSpan(start, count), values);
        }

        double[][] scores = [.. classWeights.Select(_ => new double[count])];
        for (int row = 0; row < weights.RowCount; row++)
        {
            Load(row);
            for (int label = 0; label < scores.Length; label++)
            {
                TensorPrimitives.MultiplyAdd<double>(values, weights.At(row, label), scores[label], scores[label]);
            }
        }

        double loss = ReplaceByErrors(scores, samples.Labels.AsSpan(start, count));
        var gradient = Matrix<double>.Build.SameAs(weights);
        for (int row = 0; row < weights.RowCount; row++)
        {
            Load(row);
            for (int label = 0; label < scores.Length; label++)
            {
                gradient.At(row, label, TensorPrimitives.Dot<double>(values, scores[label]));
            }
        }

        return (loss, gradient);
    }

    /// <summary>Turns each score into the loss's slope along it: the probability, less 1 for the true class.</summary>
    /// <returns>The loss.</returns>
    private double ReplaceByErrors(double[][] scores, ReadOnlySpan<int> labels)
    {
        double loss = 0;
        for (int i = 0; i < labels.Length; i++)
        {
            double highest = double.NegativeInfinity;
            foreach (double[] ofClass in scores)
            {
                highest = Math.Max(highest, ofClass[i]);
            }

            double trueScore = scores[labels[i]][i] - highest;
            double total = 0;
            foreach (double[] ofClass in scores)
            {
                ofClass[i] = Math.Exp(ofClass[i] - highest);
                total += ofClass[i];
            }

            double weight = classWeights[labels[i]];
            foreach (double[] ofClass in scores)
            {
                ofClass[i] *= weight / total;
            }

            scores[labels[i]][i] -= weight;
            loss += weight * (Math.Log(total) - trueScore);
        }

        return loss;
    }
}
