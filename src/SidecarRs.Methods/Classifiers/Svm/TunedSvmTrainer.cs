using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <param name="Gamma">This is null for the linear kernel.</param>
/// <param name="Accuracy">Overall, in the search's own cross-validation.</param>
public sealed record TuningCandidate(double C, double? Gamma, double Accuracy);

/// <param name="Candidates">These are all that were tried, with the chosen one first.</param>
public sealed record TunedSvmTraining(FittedModel<int> Classifier, IReadOnlyList<TuningCandidate> Candidates)
    : Training<int>(Classifier);

/// <summary>
/// A grid search for C and gamma (Hsu, Chang and Lin 2003), in grouped folds of its own samples. Being a trainer, it
/// repeats the search inside every outer fold, so the reported accuracy comes from samples that the search never saw.
/// </summary>
public sealed record TunedSvmTrainer(SvmTrainer Untuned, int Seed) : ITrainer<int>
{
    private const int InnerFolds = 3;
    private const int MostSamples = 2000;

    public Training<int> Train(SampleSet<int> samples, Job job)
    {
        var subsample = samples.Subsample(MostSamples, new SeededRandom(Seed));
        var folds = Folds.ForChoosing(subsample, InnerFolds, Seed);
        if (folds.Count == 0)
        {
            return TrainUntuned(samples, job);
        }

        var plan = job.Plan();
        var searching = plan.Add(9);
        var training = plan.Add(1);

        var ranked = RankCandidates(subsample, folds, searching.Begin());
        var tuned = Untuned with { C = ranked[0].C, Gamma = ranked[0].Gamma };
        var trained = tuned.Train(samples, training.Begin());
        return new TunedSvmTraining(trained.Model, ranked) { Warnings = trained.Warnings };
    }

    private Training<int> TrainUntuned(SampleSet<int> samples, Job job)
    {
        const string Warning = "C and gamma were not tuned, because that needs two or more polygons of a class.";
        var trained = Untuned.Train(samples, job);
        return trained with { Warnings = [.. trained.Warnings, Warning] };
    }

    private TuningCandidate[] RankCandidates(SampleSet<int> samples, Folds folds, Job job)
    {
        var grid = GridOfSettings(samples.FeatureCount);
        var candidates = job.Map(grid.Count, index =>
        {
            var trainer = grid[index];
            double? accuracy = CrossValidation.Run(trainer, samples, folds, job.SilentOnOneThread()).OverallAccuracy;
            return new TuningCandidate(trainer.C, trainer.Gamma, accuracy ?? 0);
        });

        // The sort is stable, so of equals the smoothest boundary wins.
        return [.. candidates.OrderByDescending(candidate => candidate.Accuracy)];
    }

    /// <summary>Lists the settings from the smoothest boundary to the most flexible.</summary>
    private List<SvmTrainer> GridOfSettings(int featureCount)
    {
        // Gammas are multiples of the default, 1 / features. Without the RBF kernel's bounded values, a large C or gamma
        // takes very long and gains nothing.
        (double[] Costs, double?[] Gammas) axes = Untuned.Kernel switch
        {
            KernelType.Rbf => ([1, 10, 100, 1000], [1 / 16.0, 1 / 4.0, 1, 4, 16]),
            KernelType.Linear => ([0.01, 0.1, 1, 10, 100], [null]),
            _ => ([0.1, 1, 10, 100], [1 / 64.0, 1 / 16.0, 1 / 4.0, 1]),
        };

        var grid = new List<SvmTrainer>();
        foreach (double? gamma in axes.Gammas)
        {
            foreach (double cost in axes.Costs)
            {
                grid.Add(Untuned with { C = cost, Gamma = gamma / featureCount });
            }
        }

        return grid;
    }
}
