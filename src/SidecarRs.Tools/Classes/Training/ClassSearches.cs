using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Selection;
using SidecarRs.Methods.Splits;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Training;

/// <summary>Plans the searches for the features or the dates that separate classes best.</summary>
internal sealed record ClassSearches(SearchOptions Search, ClassifierOptions Classifier)
{
    // Components with less of the first one's variance are rounding noise.
    private const double LeastVarianceShare = 1e-9;

    // A ranking trains one forest, so it can afford more samples than a search.
    private const int RankingSamplesFactor = 5;

    /// <summary>Gives the classifier with a search among the features around it, or by itself for no selection.</summary>
    public ILearner<int> AmongFeatures(SearchChoice method) =>
        method switch
        {
            SearchChoice.None => Classifier,
            SearchChoice.Divergence => ByDivergence(Search.MaxFeatures),
            _ => new SearchingLearner<int>(Classifier, (data, job) => PlanFeatures(data, method, job)),
        };

    /// <summary>Gives the classifier on so many features of the highest divergence or, without a number, on all that add to it.</summary>
    public ILearner<int> ByDivergence(int? count) =>
        new SearchingLearner<int>(Classifier, (data, _) =>
            new SelectionPlan<int>(data, SearchChoice.Divergence, seed => new DivergenceTrainer(
                count,
                Classifier.CreateTrainer(seed)
            ))
        );

    /// <summary>Gives the classifier with a search for so many dates around it.</summary>
    public ILearner<int> AmongDates(int count) =>
        new SearchingLearner<int>(Classifier, (data, _) => PlanDates(data, count));

    public SelectionPlan<int> PlanDates(TrainingData<int> data, int count)
    {
        var features = data.Samples.Features;
        int[] steps = StepsOf(features);
        string[] dates = [.. steps.Select(step => features.Times[step].Label)];
        bool isExhaustive = CombinationSearch.IsExhaustive(steps.Length, Math.Min(count, steps.Length));
        string title = isExhaustive ? "Trying every combination" : "Adding and exchanging dates one at a time";
        return new SelectionPlan<int>(data, title, SelectionUnit.Date, dates, CreateTrainer);

        ITrainer<int> CreateTrainer(int seed) =>
            new SelectingTrainer<int>(DateSelector(features, count, seed), Classifier.CreateTrainer(seed));
    }

    /// <summary>A combination of dates stands for every feature that needs no other date.</summary>
    public FeatureSelector<int> DateSelector(FeatureSet features, int count, int seed)
    {
        int[] steps = StepsOf(features);
        int[] DatesOf(Feature feature) => Array.ConvertAll(feature.Steps, step => Array.BinarySearch(steps, step));
        return Selector((_, _) => new CombinationSearch(), seed) with
        {
            MostFeatures = count,
            Penalty = 0,
            DatesOfFeatures = [.. features.Features.Select(DatesOf)],
        };
    }

    private static int[] StepsOf(FeatureSet features) =>
        [.. features.Features.SelectMany(feature => feature.Steps).Distinct().Order()];

    private SelectionPlan<int> PlanFeatures(TrainingData<int> data, SearchChoice method, Job job)
    {
        var candidates = method == SearchChoice.Components ? AsComponents(data, job) : data;
        return new SelectionPlan<int>(candidates, method, CreateTrainer);

        ITrainer<int> CreateTrainer(int seed)
        {
            var selector = Selector((samples, ranking) => CreateSearch(method, samples, seed, ranking), seed);
            return new SelectingTrainer<int>(selector, Classifier.CreateTrainer(seed));
        }
    }

    private FeatureSelector<int> Selector(Func<SampleSet<int>, Job, ISearch> createSearch, int seed)
    {
        var quickTrainer = Classifier.CreateQuickTrainer(seed);
        Func<int[], double> CreateScorer(SampleSet<int> samples, Folds folds, Job job) =>
            new SubsetScorer(quickTrainer, samples, folds, Search.Fitness, job).Score;
        return Search.CreateSelector(createSearch, CreateScorer, seed);
    }

    private ISearch CreateSearch(SearchChoice method, SampleSet<int> samples, int seed, Job job)
    {
        int most = Search.MaxFeatures;
        switch (method)
        {
            case SearchChoice.Importance:
                var subsample = samples.Subsample(RankingSamplesFactor * Search.SearchSamples, new SeededRandom(seed));
                return Rankings.ByImportance(subsample, most, seed, job);
            case SearchChoice.JeffriesMatusita:
                return Rankings.ByJeffriesMatusita(samples, most, job);
            case SearchChoice.Components:
                return ListedSearch.Leading([.. Enumerable.Range(0, samples.FeatureCount)], most);
            default:
                return Search.CreateSearch(method);
        }
    }

    // The features may be in any units, so they are standardised. No label is used, so the folds learn nothing of
    // each other's classes.
    private TrainingData<int> AsComponents(TrainingData<int> data, Job job)
    {
        var features = data.Samples.Features;
        Components.CheckSize(features.Count);
        var scatter = Scatter.Of(data.Samples.Set.Columns, null, job.Cancellation);
        var fit = Components.Principal(features.Features, scatter, standardise: true);
        int usable = fit.Eigenvalues.Count(variance => variance > LeastVarianceShare * fit.Eigenvalues[0]);
        var leading = fit.Leading(Math.Min(Search.MaxFeatures, usable));

        float[][] Project(float[][] columns) =>
            Array.ConvertAll(leading, component => component.Combine(columns, new float[columns[0].Length]));
        return data.ChangeFeatures(samples => samples.WithColumns(features with { Features = leading }, Project));
    }
}
