using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Selection;
using SidecarRs.Methods.Validation;
using SidecarRs.Tools.Sampling;

namespace SidecarRs.Tools.Validating;

/// <summary>All that validating a model shows besides its accuracy.</summary>
/// <param name="Predictions">On the validation samples, if there are any, and otherwise from cross-validation.</param>
/// <param name="Suspects">Empty without cross-validation.</param>
/// <param name="Searches">Those that ran in the folds and repeats.</param>
internal sealed record HeldOutEvidence(
    Assessment? Assessment,
    IReadOnlyList<HeldOutPrediction> Predictions,
    Suspect[] Suspects,
    IReadOnlyList<SearchRun> Searches
)
{
    /// <param name="fitted">What the first seed's trainer made of all samples.</param>
    public static HeldOutEvidence Collect(
        TrainingData data,
        Func<int, ITrainer> createTrainer,
        Training fitted,
        Job job
    )
    {
        var searches = new List<SearchRun>();
        var predictions = new List<HeldOutPrediction>();
        var validator = new Validator(data, createTrainer)
        {
            Fitted = fitted,
            Observe = Record,
            ObservePredictions = predictions.AddRange,
        };
        var assessment = validator.Run(job);
        var suspects = data.Holdout is null ? Suspect.Find(data.Samples, predictions) : [];
        return new HeldOutEvidence(assessment, predictions, suspects, searches);

        void Record(HeldOutFold fold)
        {
            if (fold.Training is SelectedTraining selected)
            {
                searches.Add(selected.Search);
            }
        }
    }
}
