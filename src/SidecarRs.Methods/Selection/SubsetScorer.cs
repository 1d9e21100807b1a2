using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Selection;

public enum Fitness
{
    Accuracy,
    Kappa,
}

/// <summary>Scores subsets of features by a classifier's cross-validation in fixed folds. Any number of threads can share it.</summary>
public sealed class SubsetScorer
{
    private readonly Func<int[], int[]> predict;
    private readonly int[] reference;
    private readonly int classCount;
    private readonly Fitness fitness;

    // The search scores many subsets side by side.
    private readonly Job oneThread;

    public SubsetScorer(ITrainer<int> trainer, SampleSet<int> samples, Folds split, Fitness fitness, Job job)
    {
        this.fitness = fitness;
        classCount = samples.ClassCount;
        oneThread = job.SilentOnOneThread();
        reference =
        [
            .. Enumerable.Range(0, split.Count).SelectMany(fold => samples.Labels.Gather(split.HeldOutRows(fold))),
        ];
        if (trainer is SvmTrainer svm && SubsetSvm.Suits(svm, samples))
        {
            var withOneKernel = new SubsetSvm(svm, samples, split);
            predict = features => withOneKernel.Predict(features, job.Cancellation);
            return;
        }

        var folds = new Fold[split.Count];
        for (int fold = 0; fold < split.Count; fold++)
        {
            var training = samples.WithRows(split.TrainingRows(fold)).WithoutEmptyClasses(out int[] originalLabels);
            var train = PrepareTraining(trainer, training, job.Step(fold, split.Count));
            folds[fold] = new Fold(train, samples.WithRows(split.HeldOutRows(fold)), originalLabels);
        }

        predict = features => [.. folds.SelectMany(fold => fold.Predict(features, oneThread))];
    }

    public double Score(int[] features)
    {
        try
        {
            var matrix = ErrorMatrix.Of(predict(features), reference, classCount);
            double? score = fitness == Fitness.Kappa ? matrix.Kappa : matrix.OverallAccuracy;
            return score ?? 0;
        }
        catch (InputException)
        {
            // The classifier cannot work on this subset, as a spectral angle cannot on one band.
            return 0;
        }
    }

    // Maximum likelihood needs only the classes' moments, which are worked out once for all subsets.
    private Func<int[], FittedModel<int>> PrepareTraining(ITrainer<int> trainer, SampleSet<int> samples, Job job)
    {
        SubsetLikelihood? fromMoments = null;
        if (trainer is MaximumLikelihoodTrainer likelihood && samples.FeatureCount <= Components.MostInputs)
        {
            fromMoments = new SubsetLikelihood(likelihood, Moments.PerClass(samples, job));
        }

        return features => fromMoments?.Fit(features) ?? trainer.Train(samples.WithFeatures(features), oneThread).Model;
    }

    private sealed record Fold(Func<int[], FittedModel<int>> Train, SampleSet<int> HeldOut, int[] OriginalLabels)
    {
        public int[] Predict(int[] features, Job job)
        {
            if (OriginalLabels.Length == 1)
            {
                return [.. Enumerable.Repeat(OriginalLabels[0], HeldOut.Count)];
            }

            int[] labels = Train(features).Predict(HeldOut.Columns.Gather(features), job);
            return HeldOut.Variable.Restore(OriginalLabels, labels);
        }
    }
}
