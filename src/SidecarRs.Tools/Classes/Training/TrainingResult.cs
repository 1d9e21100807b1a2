using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Samples;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Classes.Training;

/// <summary>What any tool that trains a classifier says of its accuracy: on the samples, and over the map's area.</summary>
internal record ClassifierResult : AssessedResult
{
    /// <param name="map">This is null if the tool makes no map.</param>
    public ClassifierResult(TrainedClassifier trained, WrittenMap? map = null)
        : base(trained.Scores.Assessment?.ToResult())
    {
        AreaWeighted = trained.Scores.ForTheMap;
        InapplicableShare = map?.UnlikeShare ?? trained.UnlikeShare;
        TestsAreTooNear = trained.TestsAreTooNear;
    }

    public MapAccuracy? AreaWeighted { get; }

    [Scalar("Estimated accuracy over the map's area")]
    public double? AreaWeightedAccuracy => AreaWeighted?.OverallAccuracy;

    /// <summary>This share of the image is unlike the training samples.</summary>
    public double? InapplicableShare { get; }

    /// <summary>The test samples lie much nearer to the training samples than most of the map does.</summary>
    public bool TestsAreTooNear { get; }
}

/// <summary>The result of any tool that trains one method.</summary>
internal record TrainingResult : ClassifierResult
{
    public TrainingResult(TrainedClassifier trained, WrittenMap? map = null)
        : base(trained, map)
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
