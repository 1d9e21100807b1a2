using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Regression;

/// <summary>
/// Predicts how large a regressor's error is likely to be at a pixel. It is a small forest that learns the sizes of held-out
/// errors from the features and the predicted value (Papadopoulos, Vovk and Gammerman 2011).
/// </summary>
/// <param name="HeldOut">For each error, this is the size that a forest predicted without that error's fold.</param>
internal sealed record ErrorSpread(TreeSum Forest, float[] HeldOut)
{
    private const int FewestErrors = 60;
    private const int MostErrors = 3000;
    private const int Trees = 50;

    // The sizes of errors are very noisy, so a node needs many of them to be split.
    private const int FewestToSplit = 20;
    private const int NodesToSplit = 12;

    // This share of the mean error is added to every error, which keeps all predictions well above zero.
    private const float AddedShare = 0.1f;

    /// <summary>Gives null unless the forest foresees the errors clearly better than a simpler guess does.</summary>
    /// <param name="columns">These are the features, and then the predicted values.</param>
    /// <param name="simpler">These are the sizes that the simpler guess expects.</param>
    public static ErrorSpread? Fit(float[][] columns, float[] errors, int[] folds, float[] simpler, Job job)
    {
        float meanError = errors.Average();
        int[] foldNumbers = [.. folds.Distinct().Order()];
        if (errors.Length < FewestErrors || meanError == 0 || foldNumbers.Length < 2)
        {
            return null;
        }

        float[] sizes = Array.ConvertAll(errors, error => error + (AddedShare * meanError));
        var samples = new SampleSet<float>(columns, sizes, folds, new QuantityVariable("error"));
        var dealt = new Folds(Array.ConvertAll(folds, fold => Array.IndexOf(foldNumbers, fold)), foldNumbers.Length);
        var trainer = new SubsamplingForest();
        float[] heldOut = CrossValidation.Predict(trainer, samples, dealt, job);
        return IsClearlyBetter(heldOut, simpler, errors)
            ? new ErrorSpread((TreeSum)trainer.Train(samples, job).Model, heldOut)
            : null;
    }

    /// <summary>Compares the log-likelihoods of the errors under Laplace distributions. The gain must exceed its standard error.</summary>
    private static bool IsClearlyBetter(float[] candidate, float[] simpler, float[] errors)
    {
        double[] LogLikelihoods(float[] sizes)
        {
            double factor = errors.Zip(sizes, (error, size) => error / size).Average();
            return [.. errors.Zip(sizes, (error, size) => -Math.Log(factor * size) - (error / (factor * size)))];
        }

        float[] gains =
        [
            .. LogLikelihoods(candidate).Zip(LogLikelihoods(simpler), (one, other) => (float)(one - other)),
        ];
        var (mean, deviation) = Moments.MeanAndDeviation(gains);
        return mean > deviation / Math.Sqrt(gains.Length);
    }

    private sealed class SubsamplingForest : ITrainer<float>
    {
        public Training<float> Train(SampleSet<float> samples, Job job)
        {
            var some = samples.Subsample(MostErrors, new SeededRandom(seed: 0));
            int fewest = Math.Max(FewestToSplit, some.Count / NodesToSplit);
            return new RegressionForestTrainer(Trees, Seed: 0, FewestToSplit: fewest).Train(some, job);
        }
    }
}
