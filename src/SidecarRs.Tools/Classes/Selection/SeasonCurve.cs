using SidecarRs.Methods.Features;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Selection;

internal sealed record DateAccuracy(
    string Date,
    double? OverallAccuracy,
    double? Kappa,
    ClassAccuracy? Class,
    double[]? Ci95
);

/// <summary>Accuracy against the last date used: how early in the season a good map can be made.</summary>
/// <param name="Steps">Each point's date, as an index into the features' times.</param>
internal sealed record SeasonCurve(int[] Steps, DateAccuracy[] Points)
{
    /// <param name="followedClass">The label of a class whose own accuracy is wanted too.</param>
    public static SeasonCurve Measure(TrainingData<int> data, ClassifierOptions classifier, int? followedClass, Job job)
    {
        if (!data.CanAssess)
        {
            return new SeasonCurve([], []);
        }

        var features = data.Samples.Features;
        int[] steps = [.. features.Features.Select(feature => feature.Steps.LastOrDefault()).Distinct().Order()];
        var points = new DateAccuracy[steps.Length];
        for (int i = 0; i < steps.Length; i++)
        {
            var early = data.WithFeatures(FeaturesUntil(features, steps[i]));
            var accuracy = ClassValidation
                .Assess(early, classifier.CreateTrainer, job.Step(i, steps.Length))
                ?.ToResult();
            var ofClass = followedClass is int label ? accuracy?.Classes[label] : null;
            points[i] = new DateAccuracy(
                features.Times[steps[i]].Label,
                accuracy?.OverallAccuracy,
                accuracy?.Kappa,
                ofClass,
                accuracy?.Ci95
            );
        }

        return new SeasonCurve(steps, points);
    }

    /// <summary>The features that need no later date.</summary>
    public static int[] FeaturesUntil(FeatureSet features, int lastStep) =>
        [
            .. Enumerable
                .Range(0, features.Count)
                .Where(index => features.Features[index].Steps.All(step => step <= lastStep)),
        ];
}
