using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Regression;

/// <summary>Cross-validates settings or subsets of features in fixed folds. Any number of threads can share it.</summary>
public sealed class ErrorScorer(SampleSet<float> samples, Folds folds, Job job)
{
    private readonly (SampleSet<float> Training, SampleSet<float> HeldOut)[] parts =
    [
        .. Enumerable
            .Range(0, folds.Count)
            .Select(fold => (samples.WithRows(folds.TrainingRows(fold)), samples.WithRows(folds.HeldOutRows(fold)))),
    ];

    private readonly double deviation = Moments.MeanAndDeviation(samples.Values).Deviation;

    // Many are scored side by side.
    private readonly Job oneThread = job.SilentOnOneThread();

    /// <summary>1 − RMSE / deviation: 1 for no error, and about 0 for the plain mean, in any unit.</summary>
    public double Score(ITrainer<float> trainer, int[] features) =>
        deviation > 0 ? 1 - (Rmse(trainer, features) / deviation) : 0;

    /// <param name="features">If this is null, all are used.</param>
    public double Rmse(ITrainer<float> trainer, int[]? features = null)
    {
        SampleSet<float> Narrowed(SampleSet<float> set) => features is null ? set : set.WithFeatures(features);

        double squares = 0;
        foreach (var (training, heldOut) in parts)
        {
            var fitted = trainer.Train(Narrowed(training), oneThread);
            float[] predicted = fitted.Predict(Narrowed(heldOut).Columns, oneThread);
            squares += SquaredError(predicted, heldOut.Values);
        }

        return Math.Sqrt(squares / parts.Sum(part => part.HeldOut.Count));
    }

    internal static double SquaredError(float[] predicted, float[] observed)
    {
        double sum = 0;
        for (int row = 0; row < observed.Length; row++)
        {
            double error = (double)predicted[row] - observed[row];
            sum += error * error;
        }

        return sum;
    }
}
