using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Learning;

/// <summary>Feeds columns of any length to a model, a block at a time, and keeps missing pixels out. It serves one thread.</summary>
public sealed class Predictor<TTarget>
{
    private readonly FittedModel<TTarget> model;
    private readonly IBlockPredictor<TTarget> blockPredictor;
    private readonly int blockSize;
    private readonly float[] blockFeatures;
    private readonly TTarget[] blockTargets;
    private readonly float[] blockProbabilities;

    // Each pixel's features are added up, so that the sum is NaN exactly where one of them is missing.
    private readonly float[] featureSums;

    /// <param name="pixelCount">The model will be asked about so many pixels in all, if that is known.</param>
    public Predictor(FittedModel<TTarget> model, int pixelCount = int.MaxValue)
    {
        this.model = model;
        blockPredictor = model.CreateBlockPredictor(pixelCount);
        blockSize = blockPredictor.BlockSize;
        blockFeatures = new float[model.FeatureCount * blockSize];
        blockTargets = new TTarget[blockSize];
        blockProbabilities = new float[model.ClassCount * blockSize];
        featureSums = new float[blockSize];
    }

    /// <summary>A pixel with NaN in any column gets the missing target, and NaN for its probabilities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict(
        float[][] columns,
        Range pixels,
        TTarget[] targets,
        float[][]? probabilities,
        CancellationToken cancellation
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Length, model.FeatureCount);
        int end = pixels.End.GetOffset(targets.Length);
        for (int start = pixels.Start.GetOffset(targets.Length); start < end; start += blockSize)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(blockSize, end - start);
            var targetsOfBlock = targets.AsSpan(start, count);
            LoadBlock(columns, start, count);
            PredictBlock(targetsOfBlock, withProbabilities: probabilities is not null);
            if (probabilities is not null)
            {
                CopyProbabilities(targetsOfBlock, probabilities, start);
            }
        }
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
    private void PredictBlock(Span<TTarget> targets, bool withProbabilities)
    {
        var missing = model.Missing;
        ReadOnlySpan<float> sums = featureSums.AsSpan(0, targets.Length);
        if (TensorPrimitives.IsNaNAll(sums))
        {
            targets.Fill(missing);
            return;
        }

        // Models take only finite values. So missing ones go in as zeros, and their pixels' targets are discarded.
        bool anyIsMissing = TensorPrimitives.IsNaNAny(sums);
        if (anyIsMissing)
        {
            foreach (ref float value in blockFeatures.AsSpan())
            {
                value = float.IsNaN(value) ? 0 : value;
            }
        }

        blockPredictor.Predict(blockFeatures, blockTargets, withProbabilities ? blockProbabilities : null);
        blockTargets.AsSpan(0, targets.Length).CopyTo(targets);
        if (anyIsMissing)
        {
            for (int pixel = 0; pixel < targets.Length; pixel++)
            {
                targets[pixel] = float.IsNaN(sums[pixel]) ? missing : targets[pixel];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyProbabilities(ReadOnlySpan<TTarget> targets, float[][] probabilities, int start)
    {
        var missing = model.Missing;
        for (int label = 0; label < probabilities.Length; label++)
        {
            var source = blockProbabilities.AsSpan(label * blockSize, targets.Length);
            var destination = probabilities[label].AsSpan(start, targets.Length);
            for (int pixel = 0; pixel < targets.Length; pixel++)
            {
                bool isMissing = EqualityComparer<TTarget>.Default.Equals(targets[pixel], missing);
                destination[pixel] = isMissing ? float.NaN : source[pixel];
            }
        }
    }
}
