using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Selection;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Classifying;
using SidecarRs.Tools.Sampling;

namespace SidecarRs.Tools.Selecting;

internal enum SelectionUnit
{
    Feature,
    Date,
}

/// <summary>A search that is part of training.</summary>
/// <param name="Data">With the features that the search chooses among.</param>
/// <param name="Names">Of all that can be chosen.</param>
/// <param name="CreateTrainer">From a seed.</param>
internal sealed record SelectionPlan(
    TrainingData Data,
    string Title,
    SelectionUnit Unit,
    string[] Names,
    Func<int, ITrainer> CreateTrainer
)
{
    // Components with less of the first one's variance are rounding noise.
    private const double LeastVarianceShare = 1e-9;

    /// <summary>Null for no selection.</summary>
    public static SelectionPlan? OfFeatures(
        TrainingData data,
        SearchChoice method,
        SearchOptions search,
        ClassifierOptions classifier,
        Job job
    )
    {
        if (method == SearchChoice.None)
        {
            return null;
        }

        var candidates = method == SearchChoice.Components ? AsComponents(data, search.MaxFeatures, job) : data;
        return new SelectionPlan(
            candidates,
            method.Choice().Label,
            SelectionUnit.Feature,
            candidates.Samples.Features.Names,
            CreateTrainer
        );

        ITrainer CreateTrainer(int seed) =>
            method == SearchChoice.Divergence
                ? new DivergenceTrainer(search.MaxFeatures, classifier.CreateTrainer(seed))
                : new SelectingTrainer(search.CreateSelector(method, classifier, seed), classifier.CreateTrainer(seed));
    }

    public static SelectionPlan OfDates(
        TrainingData data,
        int count,
        SearchOptions search,
        ClassifierOptions classifier
    )
    {
        var features = data.Samples.Features;
        int[] steps = [.. features.Features.SelectMany(feature => feature.Steps).Distinct().Order()];
        int[][] datesOfFeatures = [.. features.Features.Select(DatesOf)];
        string[] dates = [.. steps.Select(step => features.Times[step].Label)];
        bool isExhaustive = CombinationSearch.IsExhaustive(steps.Length, Math.Min(count, steps.Length));
        string title = isExhaustive ? "Trying every combination" : "Adding and exchanging dates one at a time";
        return new SelectionPlan(data, title, SelectionUnit.Date, dates, CreateTrainer);

        int[] DatesOf(Feature feature) => Array.ConvertAll(feature.Steps, step => Array.BinarySearch(steps, step));

        ITrainer CreateTrainer(int seed)
        {
            var selector = search.CreateSelector(SearchChoice.Forward, classifier, seed) with
            {
                CreateSearch = (_, _) => new CombinationSearch(),
                MostFeatures = count,
                Penalty = 0,
                DatesOfFeatures = datesOfFeatures,
            };
            return new SelectingTrainer(selector, classifier.CreateTrainer(seed));
        }
    }

    // The features may be in any units, so they are standardised. No label is used, so the folds learn nothing of
    // each other's classes.
    private static TrainingData AsComponents(TrainingData data, int most, Job job)
    {
        var features = data.Samples.Features;
        Components.CheckSize(features.Count);
        var scatter = Scatter.Of(data.Samples.Set.Columns, null, job.Cancellation);
        var fit = Components.Principal(features.Features, scatter, standardise: true);
        int usable = fit.Eigenvalues.Count(variance => variance > LeastVarianceShare * fit.Eigenvalues[0]);
        var leading = fit.Leading(Math.Min(most, usable));

        float[][] Project(float[][] columns) =>
            Array.ConvertAll(leading, component => component.Combine(columns, new float[columns[0].Length]));

        return data.ChangeFeatures(samples => samples.WithColumns(features with { Features = leading }, Project));
    }
}
