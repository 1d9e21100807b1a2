using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Learning;

/// <summary>A model trained on all samples, with all that is known of how good it is.</summary>
internal sealed record TrainedModel(Model Model, string Title, LabelledSamples Samples, Assessment? Assessment, OutOfBag? OutOfBag, IReadOnlyList<TuningTrial> Tuning, SvmResult? Svm)
{
    /// <summary>The most important first.</summary>
    public FeatureImportance[]? Importance => OutOfBag is null
        ? null
        : [.. Model.Features.Names.Zip(OutOfBag.Importance, (name, score) => new FeatureImportance(name, score)).OrderByDescending(feature => feature.Score)];

    public static TrainedModel Train(TrainingData data, ClassifierOptions options, int seed, Job job)
    {
        var samples = data.Samples;
        var trainer = options.CreateTrainer(seed);
        double share = 1 / (1.1 + data.Folds.Count);
        var training = trainer.Train(samples.Set, job.Part(0, 0.8 * share, "Training"));
        training.Warnings.ToList().ForEach(job.Warn);
        var outOfBag = training.OutOfBag?.Invoke(job.Part(0.8 * share, share));
        var assessment = data.Assess(trainer, () => training.Classifier, job.Part(share, 1, "Measuring accuracy"));

        var svm = training.Classifier is SupportVectorMachine machine
            ? new SvmResult(training.Tuning is [var best, ..] ? best.C : options.C, machine.Kernel.Type == KernelType.Linear ? null : machine.Kernel.Gamma, machine.SupportVectorCount)
            : null;
        (string, string[])[] tuned = training.Tuning.Count > 0 ? [("c", [$"{svm!.C}"]), ("gamma", [$"{svm.Gamma}"])] : [];
        var model = new Model(
            samples.Features, samples.Legend, training.Classifier,
            Array.ConvertAll(samples.Set.Columns, column => column.Min()), Array.ConvertAll(samples.Set.Columns, column => column.Max()),
            [.. options.Settings, .. tuned, ("seed", [$"{seed}"])]);
        return new TrainedModel(model, options.Title, samples, assessment, outOfBag, training.Tuning, svm);
    }

    public void Save(Destination? destination)
    {
        if (destination is not null)
        {
            ModelFile.Write(Model, destination);
        }
    }
}

internal sealed record FeatureImportance(string Name, double Score);

/// <summary>The values in effect, after defaults and tuning.</summary>
internal sealed record SvmResult(double C, double? Gamma, int SupportVectors);

/// <summary>The result of any tool that trains a model.</summary>
internal record TrainingResult : AssessedResult
{
    public TrainingResult(TrainedModel trained)
        : base(trained.Assessment?.ToResult()) =>
        (OobError, Importance, Svm, Features, Samples) = (trained.OutOfBag?.Error, trained.Importance, trained.Svm, trained.Model.Features.Names, ClassSamples.Of(trained.Samples));

    [Scalar("Out-of-bag error")]
    public double? OobError { get; }

    public FeatureImportance[]? Importance { get; }

    public SvmResult? Svm { get; }

    public string[] Features { get; }

    public ClassSamples[] Samples { get; }
}
