using System.Diagnostics;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Framework.Running;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Comparing;

/// <summary>One way to classify: features, perhaps a search among them, and a classifier.</summary>
internal sealed record ComparedMethod(
    string Name,
    NamedTrainingData Features,
    ClassifierOptions Classifier,
    MethodSearch? Search = null
)
{
    public TrainingData<int> Data => Features.Data;

    public TrainedClassifier Train(Job job) => ClassTask.Train(Search?.Learner ?? Classifier, Data, job);

    /// <summary>Trains on all training samples, and tests nothing.</summary>
    public TrainedClassifier TrainUntested(Job job) =>
        ClassTask.Train(Search?.Learner ?? Classifier, Data with { Holdout = null, FoldPlan = null }, job);
}

/// <param name="Name">Results give it this name.</param>
/// <param name="Learner">This is the classifier with the search around it.</param>
internal sealed record MethodSearch(string Name, ILearner<int> Learner)
{
    public static MethodSearch AmongFeatures(SearchChoice method, SearchOptions search, ClassifierOptions classifier) =>
        new(method.Choice().Value, new ClassSearches(search, classifier).AmongFeatures(method));
}

/// <param name="Model">This is set if the method had to be trained to know its features.</param>
internal sealed record AssessedMethod(
    ComparedMethod Method,
    Assessment Assessment,
    TrainedClassifier? Model,
    TimeSpan Time
)
{
    public int FeatureCount => (Model?.Samples ?? Method.Data.Samples).Features.Count;
}

/// <summary>Measures several ways to classify on the same held-out samples.</summary>
internal static class MethodRanking
{
    private const double TrainingsPerSearch = 50;

    /// <summary>The most accurate first.</summary>
    public static AssessedMethod[] Run(ComparedMethod[] methods, Job job)
    {
        var plan = job.Plan();
        var steps = Array.ConvertAll(methods, one => plan.Add(one.Search is null ? 1 : TrainingsPerSearch, one.Name));
        methods[0].Data.CheckDistances(job);
        var measured = new List<AssessedMethod>();
        for (int i = 0; i < methods.Length; i++)
        {
            bool isLastUsable = measured.Count == 0 && i == methods.Length - 1;
            try
            {
                measured.Add(Measure(methods[i], steps[i].Begin()));
            }
            catch (InputException refusal) when (!isLastUsable)
            {
                // One classifier that does not suit the data must not cost the analyst the others' results.
                job.Warn($"{methods[i].Name} was left out. {Refusals.WithParameter(refusal).Message}");
            }
        }

        var ranked = measured
            .OrderByDescending(one => one.Assessment.Matrix.OverallAccuracy)
            .ThenByDescending(one => one.Assessment.Matrix.Kappa)
            .ThenBy(one => one.FeatureCount);
        return [.. ranked];
    }

    private static AssessedMethod Measure(ComparedMethod compared, Job job)
    {
        var watch = Stopwatch.StartNew();
        var model = compared.Search is null ? null : compared.Train(job.ProgressOnly());

        // Each fold words the same trouble with other numbers, so the first that has any speaks for all.
        var warnings = model?.Training.Warnings ?? [];
        var validator = new Validator<int>(compared.Data, compared.Classifier.CreateTrainer)
        {
            Observe = training => warnings = warnings.Count > 0 ? warnings : training.Warnings,
        };
        var assessment = (model?.Scores ?? ClassValidation.Run(validator, job)).Assessment
            ?? throw new InputException(
                "features",
                "their windows overlap so widely that no fold has samples left to learn from; use smaller windows."
            );

        job.WarnOfEach(warnings.Select(warning => $"{compared.Name}: {warning}"));
        job.Log($"{compared.Name}: {assessment.ToResult().Headline}");
        return new AssessedMethod(compared, assessment, model, watch.Elapsed);
    }
}
