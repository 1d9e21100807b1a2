using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Tools.Models;
using SidecarRs.Tools.Selecting;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Classifying;

/// <summary>A model trained on all samples, with all that is known of how good it is.</summary>
internal sealed record TrainedModel(
    Model Model,
    string Title,
    LabelledSamples Samples,
    Assessment? Assessment,
    OutOfBag? OutOfBag,
    Training Training,
    SvmResult? Svm
)
{
    private const int MostListedSuspects = 100;

    public SelectionOutcome? Selection { get; init; }

    /// <summary>On the validation samples, if there are any, and otherwise from cross-validation.</summary>
    public IReadOnlyList<HeldOutPrediction> HeldOut { get; init; } = [];

    /// <summary>Empty without cross-validation.</summary>
    public Suspect[] Suspects { get; init; } = [];

    public Suspect[] ListedSuspects => [.. Suspects.Take(MostListedSuspects)];

    public IReadOnlyList<TuningCandidate> Tuning =>
        Training.OfLearner() is TunedSvmTraining tuned ? tuned.Candidates : [];

    /// <summary>Null for anything but a forest.</summary>
    public FeatureImportance[]? Importance => Importances?.ByFeature();

    public FeatureImportance[]? ImportanceByDate => Importances?.ByDate();

    public FeatureImportance[]? ImportanceByIndex => Importances?.ByVariable();

    public string AccuracySummary => Assessment?.Summary ?? "Accuracy was not measured.";

    private ImportanceSums? Importances =>
        OutOfBag is null ? null : new ImportanceSums(Model.Features, OutOfBag.Importance);

    public void Save(Destination? model, Destination? features = null)
    {
        if (model is not null)
        {
            // Only a feature set is used on tables again, so a model that knows its ground needs no rows.
            var seen = Model.Features.Seen;
            var kept = seen.Grounds.Count > 0 ? seen with { Rows = null } : seen;
            ModelFile.Write(Model with { Features = Model.Features with { Seen = kept } }, model);
        }

        if (features is not null)
        {
            FeatureSetFile.Write(Model.Features, features);
        }
    }
}
