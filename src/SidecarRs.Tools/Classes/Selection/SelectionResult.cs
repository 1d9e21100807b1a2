using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Selection;

/// <summary>What a result says of a search.</summary>
internal record SelectionResult : ClassifierResult
{
    public SelectionResult(TrainedClassifier trained)
        : base(trained)
    {
        var selection = trained.Selection!;
        Selected = trained.Model.Features.Names;
        Evaluations = selection.Runs[0].Evaluations;
        AccuracyAllFeatures = trained.WithAllFeatures?.Assessment?.ToResult();
        var gain = new SelectionGain(trained);
        Helped = gain.Helped;
        GainCi95 = gain.Lead?.Interval?.ToArray();
        Verdict = gain.Description;
        Convergence = selection.Runs[0].Progress;
        Frequency = selection.Frequency;
    }

    public string[] Selected { get; }

    [Scalar("Features kept")]
    public int FeatureCount => Selected.Length;

    [Scalar("Subsets scored")]
    public int Evaluations { get; }

    public AccuracyResult? AccuracyAllFeatures { get; }

    [Scalar("Overall accuracy with all features")]
    public double? OverallAccuracyAllFeatures => AccuracyAllFeatures?.OverallAccuracy;

    public bool? Helped { get; }

    /// <summary>The 95% interval of the overall accuracy with the chosen features less that with all.</summary>
    public double[]? GainCi95 { get; }

    public string Verdict { get; }

    /// <summary>The scores inside the search. They are too high as estimates of the subset's accuracy.</summary>
    public IReadOnlyList<double> Convergence { get; }

    public ChoiceShare[] Frequency { get; }
}
