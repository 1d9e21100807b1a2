using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Selection;

/// <summary>
/// Wrapper selection (Kohavi and John 1997): a search proposes subsets of the features, and each is scored by
/// cross-validation in grouped folds of the samples. What is learnt, and how it is scored, is up to the caller.
/// </summary>
/// <param name="CreateSearch">This makes the search from the samples, which a ranking needs.</param>
/// <param name="CreateScorer">From samples and their folds, this makes the function that scores a subset. Higher is better.</param>
public sealed record FeatureSelector<TTarget>(
    Func<SampleSet<TTarget>, Job, ISearch> CreateSearch,
    Func<SampleSet<TTarget>, Folds, Job, Func<int[], double>> CreateScorer,
    int Seed
)
{
    private const int InnerFolds = 3;
    private const int Finalists = 16;
    private const int FinalSamplesFactor = 5;
    private const double ScoreOfNoFeatures = -1;

    public required int MostFeatures { get; init; }

    public required int MostSamples { get; init; }

    /// <summary>The score that each feature must add.</summary>
    public double Penalty { get; init; }

    /// <summary>The dates that each feature needs, numbered from 0. If they are given, the search chooses among dates and not features.</summary>
    public IReadOnlyList<int[]>? DatesOfFeatures { get; init; }

    public (int[] Features, SearchRun Run) Select(SampleSet<TTarget> samples, Job job)
    {
        var plan = job.Plan();
        var preparing = plan.Add(1);
        var ranking = plan.Add(4);
        var searching = plan.Add(80);
        var finalRound = plan.Add(10);

        var subsample = samples.Subsample(MostSamples, new SeededRandom(Seed));
        var space = SpaceOn(subsample, preparing.Begin());
        var search = CreateSearch(samples, ranking.Begin());
        var run = space.Search(search, new SeededRandom(Seed, stream: 1), searching.Begin());
        if (subsample.Count < samples.Count && DatesOfFeatures is null)
        {
            run = run with { Chosen = BestOnMoreSamples(space, samples, finalRound.Begin()) };
        }

        int[] features = FeaturesOf(run.Chosen);
        if (features.Length == 0)
        {
            throw new InputException(
                InputRole.DateLimit,
                "every feature needs more dates than that; allow more, or add features of single dates."
            );
        }

        return (features, run);
    }

    // A subsample favours too few features, and its winner had luck. So the best subset of each size is scored again.
    private FeatureMask BestOnMoreSamples(SearchSpace searched, SampleSet<TTarget> samples, Job job)
    {
        var plan = job.Plan();
        var preparing = plan.Add(1);
        var scoring = plan.Add(9);

        int size = (int)Math.Min(int.MaxValue, (long)FinalSamplesFactor * MostSamples);
        var larger = samples.Subsample(size, new SeededRandom(Seed, stream: 2));
        FeatureMask[] finalists = [.. searched.BestOfEachSize().Take(Finalists)];
        return SpaceOn(larger, preparing.Begin()).Fittest(finalists, scoring.Begin()).Mask;
    }

    private SearchSpace SpaceOn(SampleSet<TTarget> samples, Job job)
    {
        var folds = Folds.ForChoosing(samples, InnerFolds, Seed);
        if (folds.Count == 0)
        {
            throw new InputException(
                InputRole.Samples,
                "a search holds whole polygons or blocks out, and there are too few; give more, and three or more of each class."
            );
        }

        var score = CreateScorer(samples, folds, job);
        int candidates = DatesOfFeatures is null
            ? samples.FeatureCount
            : DatesOfFeatures.SelectMany(dates => dates).Max() + 1;
        return new SearchSpace(candidates, MostFeatures, Penalty, ScoreMask);

        double ScoreMask(FeatureMask mask)
        {
            int[] features = FeaturesOf(mask);
            return features.Length > 0 ? score(features) : ScoreOfNoFeatures;
        }
    }

    // A mask of dates stands for every feature that needs no other date.
    private int[] FeaturesOf(FeatureMask mask)
    {
        if (DatesOfFeatures is null)
        {
            return mask.Features;
        }

        var features = Enumerable.Range(0, DatesOfFeatures.Count);
        return [.. features.Where(feature => DatesOfFeatures[feature].All(mask.Features.Contains))];
    }
}
