using System.Text.Json.Serialization;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Tools.Sampling;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Classifying;

/// <summary>The values in effect, after defaults and tuning.</summary>
internal sealed record SvmResult(double C, double? Gamma, int SupportVectors, [property: JsonIgnore] bool IsTuned)
{
    /// <summary>Null for any other classifier.</summary>
    public static SvmResult? Of(Training training, ILearner learner)
    {
        if (training.Classifier is not SupportVectorMachine machine || learner is not ClassifierOptions options)
        {
            return null;
        }

        var best = training.OfLearner() is TunedSvmTraining { Candidates: [var first, ..] } ? first : null;
        double? gamma = machine.Kernel.Type == KernelType.Linear ? null : machine.Kernel.Gamma;
        return new SvmResult(best?.C ?? options.C, gamma, machine.SupportVectorCount, IsTuned: best is not null);
    }
}

/// <summary>The result of any tool that trains a model.</summary>
internal record TrainingResult : AssessedResult
{
    public TrainingResult(TrainedModel trained)
        : base(trained.Assessment?.ToResult())
    {
        OobError = trained.OutOfBag?.Error;
        OobCurve = trained.OutOfBag?.Curve;
        Importance = trained.Importance;
        ImportanceByDate = trained.ImportanceByDate;
        ImportanceByIndex = trained.ImportanceByIndex;
        SuspectSamples = trained.ListedSuspects;
        Svm = trained.Svm;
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
