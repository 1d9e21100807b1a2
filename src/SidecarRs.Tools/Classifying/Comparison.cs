using System.Diagnostics;
using SidecarRs.Tools.Framework.Running;
using SidecarRs.Tools.Sampling;
using SidecarRs.Tools.Selecting;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Classifying;

/// <summary>One way to classify: features, perhaps a search among them, and a classifier.</summary>
internal sealed record Contender(
    string Name,
    NamedTrainingData Features,
    ClassifierOptions Classifier,
    ContenderSearch? Search = null
)
{
    public TrainingData Data => Features.Data;

    public TrainedModel Train(Job job) => ModelTraining.Run(Data, Classifier, job, Search?.Plan(job));
}

/// <param name="Name">As results give it.</param>
internal sealed record ContenderSearch(string Name, Func<Job, SelectionPlan?> Plan)
{
    public static ContenderSearch AmongFeatures(
        TrainingData data,
        SearchChoice method,
        SearchOptions search,
        ClassifierOptions classifier
    ) => new(method.Choice().Value, job => SelectionPlan.OfFeatures(data, method, search, classifier, job));
}

/// <param name="Model">Where it had to be trained to know its features.</param>
internal sealed record MeasuredContender(Contender Contender, Assessment Assessment, TrainedModel? Model, TimeSpan Time)
{
    public int FeatureCount => (Model?.Samples ?? Contender.Data.Samples).Features.Count;
}

/// <summary>Measures several ways to classify on the same held-out samples.</summary>
internal static class Comparison
{
    private const double TrainingsPerSearch = 50;

    /// <summary>The most accurate first.</summary>
    public static MeasuredContender[] Run(Contender[] contenders, Job job)
    {
        var plan = job.Plan();
        var steps = Array.ConvertAll(contenders, one =>
            plan.Add(one.Search is null ? 1 : TrainingsPerSearch, one.Name)
        );
        var measured = new List<MeasuredContender>();
        for (int i = 0; i < contenders.Length; i++)
        {
            bool isLastHope = measured.Count == 0 && i == contenders.Length - 1;
            try
            {
                measured.Add(Measure(contenders[i], steps[i].Begin()));
            }
            catch (InputException refusal) when (!isLastHope)
            {
                // One classifier that does not suit the data must not cost the analyst the others' results.
                job.Warn($"{contenders[i].Name} was left out. {Refusals.WithParameter(refusal).Message}");
            }
        }

        var ranked = measured
            .OrderByDescending(one => one.Assessment.Matrix.OverallAccuracy)
            .ThenByDescending(one => one.Assessment.Matrix.Kappa)
            .ThenBy(one => one.FeatureCount);
        return [.. ranked];
    }

    private static MeasuredContender Measure(Contender contender, Job job)
    {
        var watch = Stopwatch.StartNew();
        var model = contender.Search is null ? null : contender.Train(job.ProgressOnly());

        // Each fold words the same trouble with other numbers, so the first that has any speaks for all.
        var warnings = model?.Training.Warnings ?? [];
        var validator = new Validator(contender.Data, contender.Classifier.CreateTrainer)
        {
            Observe = fold => warnings = warnings.Count > 0 ? warnings : fold.Training.Warnings,
        };
        var assessment = (model is null ? validator.Run(job) : model.Assessment)
            ?? throw new InputException(
                "features",
                "their windows overlap so widely that no fold has samples left to learn from; use smaller windows."
            );

        job.WarnOfEach(warnings.Select(warning => $"{contender.Name}: {warning}"));
        job.Log($"{contender.Name}: {assessment.ToResult().Headline}");
        return new MeasuredContender(contender, assessment, model, watch.Elapsed);
    }
}
