using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Selection;
using SidecarRs.Tools.Classifying;
using SidecarRs.Tools.Sampling;
using SidecarRs.Tools.Selecting;

namespace SidecarRs.Tools.Studies;

/// <summary>
/// One search for the best dates that several feature sets share. It runs on all features, once for each fold and seed,
/// and each set then takes its own features of those dates.
/// </summary>
internal sealed class BestDates(TrainingData data, int count, SearchOptions search, ClassifierOptions classifier)
{
    private readonly SelectionPlan onAllFeatures = SelectionPlan.OfDates(data, count, search, classifier);
    private readonly Dictionary<(int Seed, string Groups), (int[] Features, SearchRun Run)> found = [];

    /// <param name="set">Some of the data's features.</param>
    public SelectionPlan For(FeatureSet set)
    {
        var wanted = set.Names.ToHashSet();
        bool[] isWanted = Array.ConvertAll(data.Samples.Features.Names, wanted.Contains);
        return onAllFeatures with
        {
            CreateTrainer = seed => new Trainer(this, isWanted, seed, classifier.CreateTrainer(seed)),
        };
    }

    private (int[] Features, SearchRun Run) Search(SampleSet samples, int seed, Job job)
    {
        // A fold is known by the groups that it trains on.
        var key = (seed, string.Join(' ', samples.Groups.CountBy(group => group)));
        if (!found.TryGetValue(key, out var chosen))
        {
            found[key] = chosen = ((SelectingTrainer)onAllFeatures.CreateTrainer(seed)).Selector.Select(samples, job);
        }

        return chosen;
    }

    private sealed record Trainer(BestDates Dates, bool[] IsWanted, int Seed, ITrainer Classifier) : ITrainer
    {
        public Training Train(SampleSet samples, Job job)
        {
            var (ofDates, run) = Dates.Search(samples, Seed, job.Step(0, 2));
            int[] kept = Array.FindAll(ofDates, feature => IsWanted[feature]);
            if (kept.Length == 0)
            {
                throw new InputException(
                    "input",
                    "none of these features varies on the chosen dates; check the images."
                );
            }

            return new SelectedTraining(Classifier.Train(samples.WithFeatures(kept), job.Step(1, 2)), kept, run);
        }
    }
}
