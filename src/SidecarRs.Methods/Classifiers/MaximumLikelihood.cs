using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Classifiers;

/// <param name="ProportionalPriors">Weigh each class by its share of the samples instead of equally.</param>
public sealed record MaximumLikelihoodTrainer(bool ProportionalPriors = false) : ITrainer
{
    public Training Train(SampleSet samples, Job job) => Fit(Moments.PerClass(samples, job.Part(0, 0.7)), samples.ClassNames, job.Part(0.7, 1));

    /// <summary>What training on those features gives, without the matrix library unless some features repeat others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal Classifier FitSubset(Moments[] all, int[] features, Job job)
    {
        int size = features.Length, total = all.Sum(one => one.Count), freedom = total - all.Length;
        double[][] covariances = Array.ConvertAll(all, one => LowerTriangle(one, features));
        double[] pooled = new double[size * size];
        foreach (var (own, one) in covariances.Zip(all))
        {
            TensorPrimitives.MultiplyAdd(own, (one.Count - 1.0) / freedom, pooled, pooled);
        }

        double[] floors = [.. features.Select((_, i) => ClassGaussians.SmallestResidual * pooled[i * (size + 1)])];
        var classes = new GaussianClass[all.Length];
        foreach (var (label, (count, mean, _)) in all.Index())
        {
            double[] factor = [.. covariances[label]];
            if (count <= size || Cholesky.Factor(factor, floors) < size)
            {
                double shrinkage = ClassGaussians.Shrinkage(count, size);
                TensorPrimitives.Lerp<double>(covariances[label], pooled, shrinkage, factor);
                if (freedom < size || Cholesky.Factor(factor, floors) < size)
                {
                    return Fit(Array.ConvertAll(all, one => one.WithFeatures(features)), [.. all.Select(_ => "")], job).Classifier;
                }
            }

            float[] whitening = new float[factor.Length];
            TensorPrimitives.ConvertTruncating<double, float>(Cholesky.Invert(factor, size), whitening);
            double constant = (ProportionalPriors ? Math.Log(count / (double)total) : 0) - Enumerable.Range(0, size).Sum(i => Math.Log(factor[i * (size + 1)]));
            classes[label] = new GaussianClass(Array.ConvertAll(features, feature => (float)mean[feature]), whitening, (float)constant);
        }

        return new MaximumLikelihood(size, classes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] LowerTriangle(Moments moments, int[] features)
    {
        double[] whole = moments.Covariance.AsColumnMajorArray(), part = new double[features.Length * features.Length];
        for (int i = 0; i < features.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                part[(i * features.Length) + j] = whole[(features[i] * moments.Mean.Length) + features[j]];
            }
        }

        return part;
    }

    private Training Fit(Moments[] moments, IReadOnlyList<string> classNames, Job job)
    {
        double total = moments.Sum(one => one.Count);
        var gaussians = ClassGaussians.Fit(moments, job);
        var classes = gaussians.Classes.Select((gaussian, label) => new GaussianClass(
            Array.ConvertAll(gaussian.Mean, value => (float)value),
            Array.ConvertAll(gaussian.Whitening(), value => (float)value),
            (float)((ProportionalPriors ? Math.Log(moments[label].Count / total) : 0) - (gaussian.LogDeterminant / 2))));
        return new Training(new MaximumLikelihood(moments[0].Mean.Length, [.. classes])) { Warnings = [.. gaussians.Warnings(classNames)] };
    }
}

/// <summary>A class whose log-likelihood is Constant − ½·|Whitening·(x − Mean)|².</summary>
/// <param name="Whitening">A lower triangular matrix, row by row, zeros included.</param>
public sealed record GaussianClass(float[] Mean, float[] Whitening, float Constant);

public sealed class MaximumLikelihood : Classifier
{
    public MaximumLikelihood(int featureCount, GaussianClass[] classes)
        : base(featureCount, classes.Length)
    {
        Require(
            classes.All(c => c.Mean.Length == featureCount && c.Whitening.Length == (long)featureCount * featureCount),
            "a class's statistics do not fit the features");
        Classes = classes;
    }

    public IReadOnlyList<GaussianClass> Classes { get; }

    internal override IBlockPredictor CreateBlockPredictor() => new Kernel(this);

    private sealed class Kernel(MaximumLikelihood model) : IBlockPredictor
    {
        private readonly float[] centred = new float[model.FeatureCount * Panel.Width];
        private readonly float[] whitened = new float[model.FeatureCount * Panel.Width];
        private readonly float[] scores = new float[model.ClassCount * Panel.Width];

        public int BlockSize => Panel.Width;

        public void Predict(float[] features, int[] labels, float[]? probabilities)
        {
            int size = model.FeatureCount;
            for (int label = 0; label < model.ClassCount; label++)
            {
                var (mean, whitening, constant) = model.Classes[label];
                Panel.Shift(features, mean, [], centred);

                // Four rows at a time, each only as far as the diagonal.
                for (int row = 0; row < size; row += 4)
                {
                    int rows = Math.Min(4, size - row);
                    Panel.Multiply(whitening.AsSpan(row * size), size, centred.Rows(0, row + rows), whitened.Rows(row, rows));
                }

                Panel.SumOfSquares(whitened, scores.Row(label), -0.5f, constant);
            }

            ClassScores.Decide(scores, labels, probabilities);
        }
    }
}
