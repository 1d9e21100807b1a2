using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Studies;

/// <summary>
/// One search for the best dates that several feature sets share. It runs on all features, once for each fold and seed,
/// and each set then takes its own features of those dates.
/// </summary>
internal sealed class BestDates(TrainingData<int> data, int count, SearchOptions search, ClassifierOptions classifier)
{
    private readonly ClassSearches searches = new(search, classifier);
    private readonly Dictionary<(int Seed, string Groups), (int[] Features, SearchRun Run)> found = [];

    /// <param name="set">This holds some of the data's features.</param>
    public ILearner<int> For(FeatureSet set)
    {
        var wanted = set.Names.ToHashSet();
        bool[] isWanted = Array.ConvertAll(data.Samples.Features.Names, wanted.Contains);
        var plan = searches.PlanDates(data, count) with
        {
            CreateTrainer = seed => new Trainer(this, isWanted, seed, classifier.CreateTrainer(seed)),
        };
        return new SearchingLearner<int>(classifier, (_, _) => plan);
    }

    private (int[] Features, SearchRun Run) Search(SampleSet<int> samples, int seed, Job job)
    {
        // A fold is known by the groups that it trains on.
        var key = (seed, string.Join(' ', samples.Groups.CountBy(group => group)));
        if (!found.TryGetValue(key, out var chosen))
        {
            found[key] = chosen = searches.DateSelector(data.Samples.Features, count, seed).Select(samples, job);
        }

        return chosen;
    }

    private sealed record Trainer(BestDates Dates, bool[] IsWanted, int Seed, ITrainer<int> Classifier) : ITrainer<int>
    {
        public Training<int> Train(SampleSet<int> samples, Job job)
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

            return Classifier.Train(samples.WithFeatures(kept), job.Step(1, 2)).After(run, kept);
        }
    }
}
