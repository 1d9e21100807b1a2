using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers;

/// <summary>
/// Feeds columns of any length to a classifier, a block at a time, and keeps missing pixels out. For one thread.
/// </summary>
public sealed class Predictor
{
    private readonly Classifier classifier;
    private readonly IBlockPredictor blockPredictor;
    private readonly int blockSize;
    private readonly float[] blockFeatures;
    private readonly int[] blockLabels;
    private readonly float[] blockProbabilities;

    // Each pixel's features added up, so that it is NaN exactly where one of them is missing.
    private readonly float[] featureSums;

    public Predictor(Classifier classifier)
    {
        this.classifier = classifier;
        blockPredictor = classifier.CreateBlockPredictor();
        blockSize = blockPredictor.BlockSize;
        blockFeatures = new float[classifier.FeatureCount * blockSize];
        blockLabels = new int[blockSize];
        blockProbabilities = new float[classifier.ClassCount * blockSize];
        featureSums = new float[blockSize];
    }

    /// <summary>A pixel with NaN in any column gets <see cref="Classifier.NoLabel"/> and NaN probabilities.</summary>
    /// <returns>How many pixels got a label.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Predict(
        float[][] columns,
        Range pixels,
        int[] labels,
        float[][]? probabilities,
        CancellationToken cancellation
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Length, classifier.FeatureCount);
        int end = pixels.End.GetOffset(labels.Length);
        int labelledCount = 0;
        for (int start = pixels.Start.GetOffset(labels.Length); start < end; start += blockSize)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(blockSize, end - start);
            var labelsOfBlock = labels.AsSpan(start, count);
            LoadBlock(columns, start, count);
            LabelBlock(labelsOfBlock, withProbabilities: probabilities is not null);
            labelledCount += count - labelsOfBlock.Count(Classifier.NoLabel);
            if (probabilities is not null)
            {
                CopyProbabilities(labelsOfBlock, probabilities, start);
            }
        }

        return labelledCount;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadBlock(float[][] columns, int start, int count)
    {
        var sums = featureSums.AsSpan(0, count);
        sums.Clear();
        for (int feature = 0; feature < columns.Length; feature++)
        {
            var values = columns[feature].AsSpan(start, count);
            values.CopyTo(blockFeatures.AsSpan(feature * blockSize));
            WeightedSum.Add(values, weight: 1, sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LabelBlock(Span<int> labels, bool withProbabilities)
    {
        ReadOnlySpan<float> sums = featureSums.AsSpan(0, labels.Length);
        if (TensorPrimitives.IsNaNAll(sums))
        {
            labels.Fill(Classifier.NoLabel);
            return;
        }

        // Classifiers take only finite values. So missing ones go in as zeros, and their pixels' labels are discarded.
        bool anyIsMissing = TensorPrimitives.IsNaNAny(sums);
        if (anyIsMissing)
        {
            foreach (ref float value in blockFeatures.AsSpan())
            {
                value = float.IsNaN(value) ? 0 : value;
            }
        }

        blockPredictor.Predict(blockFeatures, blockLabels, withProbabilities ? blockProbabilities : null);
        blockLabels.AsSpan(0, labels.Length).CopyTo(labels);
        if (anyIsMissing)
        {
            for (int pixel = 0; pixel < labels.Length; pixel++)
            {
                labels[pixel] = float.IsNaN(sums[pixel]) ? Classifier.NoLabel : labels[pixel];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyProbabilities(ReadOnlySpan<int> labels, float[][] probabilities, int start)
    {
        for (int label = 0; label < probabilities.Length; label++)
        {
            var source = blockProbabilities.AsSpan(label * blockSize, labels.Length);
            var destination = probabilities[label].AsSpan(start, labels.Length);
            for (int pixel = 0; pixel < labels.Length; pixel++)
            {
                destination[pixel] = labels[pixel] == Classifier.NoLabel ? float.NaN : source[pixel];
            }
        }
    }
}
