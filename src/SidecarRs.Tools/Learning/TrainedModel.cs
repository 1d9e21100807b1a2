using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Learning;
using SidecarRs.Tools.Inputs.FeatureSets;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Learning;

/// <summary>A model that was trained on all samples, with all that is known of how good it is.</summary>
/// <param name="Samples">These have the features that the model takes.</param>
/// <param name="Scores">These were measured on samples that each tested model had not seen.</param>
internal sealed record TrainedModel<TTarget, TScores>(
    Model<TTarget> Model,
    TrainingPlan<TTarget> Plan,
    LabelledSamples<TTarget> Samples,
    Training<TTarget> Training,
    LearnerFindings Findings,
    TScores Scores
)
    where TScores : class
{
    /// <summary>It is null if there was no search.</summary>
    public SelectionOutcome<TTarget>? Selection { get; init; }

    /// <summary>After a search, the scores of the same learner with all features, on the same test samples.</summary>
    public TScores? WithAllFeatures { get; init; }

    /// <summary>How much each of the model's features counts, if that is known.</summary>
    public double[]? Importance { get; init; }

    /// <summary>The test samples lie much nearer to the training samples than most of the map does.</summary>
    public bool TestsAreTooNear { get; init; }

    /// <summary>This share of the image is unlike the training samples. A tool that makes a map estimates it there instead.</summary>
    public double? UnlikeShare { get; init; }

    /// <summary>The samples with all the features that a search chose among.</summary>
    public LabelledSamples<TTarget> Candidates => Selection?.Candidates ?? Samples;

    public void Save(Destination? model, Destination? features = null)
    {
        if (model is not null)
        {
            // Only a feature set is used on tables again, so a model that knows its footprint needs no rows.
            var seen = Model.Features.Seen;
            var kept = seen.Footprints.Count > 0 ? seen with { Rows = null } : seen;
            ModelFile.Write(Model with { Features = Model.Features with { Seen = kept } }, model);
        }

        if (features is not null)
        {
            FeatureSetFile.Write(Model.Features, features);
        }
    }
}
