using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Samples;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Training;

/// <summary>The result of any tool that trains a model.</summary>
internal record TrainingResult : AssessedResult
{
    public TrainingResult(TrainedClassifier trained)
        : base(trained.Scores.Assessment?.ToResult())
    {
        var forest = trained.Findings as ForestFindings;
        OobError = forest?.OutOfBag.Error;
        OobCurve = forest?.OutOfBag.Curve;
        Importance = forest?.Sums.ByFeature();
        ImportanceByDate = forest?.Sums.ByDate();
        ImportanceByIndex = forest?.Sums.ByVariable();
        SuspectSamples = trained.Scores.ListedSuspects;
        Svm = (trained.Findings as SvmFindings)?.Result;
        Features = trained.Model.Features.Names;
        Samples = ClassSamples.Of(trained.Samples);
    }

    [Scalar("Out-of-bag error")]
    public double? OobError { get; }

    /// <summary>The error of the first tree, the first two, and so on.</summary>
    public double?[]? OobCurve { get; }

    public FeatureImportance[]? Importance { get; }

    public FeatureImportance[]? ImportanceByDate { get; }

    public FeatureImportance[]? ImportanceByIndex { get; }

    public Suspect[] SuspectSamples { get; }

    public SvmResult? Svm { get; }

    public string[] Features { get; }

    public ClassSamples[] Samples { get; }
}
