using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Learning;

/// <summary>A model, and the test samples that it has not seen.</summary>
/// <param name="OriginalLabels">For each of the model's classes, this is its label in the samples.</param>
public sealed record HeldOutFold<TTarget>(Training<TTarget> Training, int[] Rows, int[] OriginalLabels);

/// <summary>Predicts every sample by a model that was trained without the sample's fold.</summary>
public static class CrossValidation
{
    /// <param name="observe">This is called with each fold's model.</param>
    /// <returns>Each sample's predicted target. It is the missing target for a sample that is in no fold.</returns>
    public static TTarget[] Predict<TTarget>(
        ITrainer<TTarget> trainer,
        SampleSet<TTarget> samples,
        Folds folds,
        Job job,
        Action<HeldOutFold<TTarget>>? observe = null
    )
    {
        var predicted = new TTarget[samples.Count];
        Array.Fill(predicted, samples.Variable.Missing);
        for (int fold = 0; fold < folds.Count; fold++)
        {
            int[] testRows = folds.HeldOutRows(fold);
            var ofFold = PredictFold(folds.TrainingRows(fold), testRows, job.Step(fold, folds.Count));
            for (int i = 0; i < testRows.Length; i++)
            {
                predicted[testRows[i]] = ofFold[i];
            }
        }

        return predicted;

        TTarget[] PredictFold(int[] trainingRows, int[] testRows, Job foldJob)
        {
            var variable = samples.Variable;
            var trainingSamples = samples.WithRows(trainingRows).WithoutEmptyClasses(out int[] originalLabels);
            if (originalLabels.Length < variable.FewestStrata)
            {
                // No model can be trained. If one class is left, every test sample gets that class.
                var only = trainingRows.Length > 0 ? samples.Targets[trainingRows[0]] : variable.Missing;
                return [.. Enumerable.Repeat(only, testRows.Length)];
            }

            var plan = foldJob.Plan();
            var learning = plan.Add(9);
            var predicting = plan.Add(1);
            var training = trainer.Train(trainingSamples, learning.Begin());
            var targets = training.Predict(samples.WithRows(testRows).Columns, predicting.Begin());
            observe?.Invoke(new HeldOutFold<TTarget>(training, testRows, originalLabels));
            return variable.Restore(originalLabels, targets);
        }
    }

    /// <summary>Gives the error matrix of all folds together.</summary>
    public static ErrorMatrix Run(ITrainer<int> trainer, SampleSet<int> samples, Folds folds, Job job)
    {
        int[] predicted = Predict(trainer, samples, folds, job);
        return ErrorMatrix.Of(predicted, samples.Labels, samples.ClassCount);
    }
}
