using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Learners;

[Position(2)]
internal sealed record SvmClassifier() : ClassifierKind("svm", "Support vector machine")
{
    public override Reference Source => Reference.SupportVectors;

    // Its training time grows with the square of the samples.
    public override int MostSamples => 30_000;

    /// <summary>Gives options for an SVM with this kernel, and otherwise with the same settings.</summary>
    public static ClassifierOptions WithKernel(KernelChoice kernel, SettingsSet settings) =>
        new()
        {
            Classifier = new SvmClassifier(),
            Settings = settings.With(settings.Get<SvmSettings>() with { Kernel = kernel }),
        };

    public override ITrainer<int> CreateTrainer(SettingsSet settings, int seed)
    {
        var svm = settings.Get<SvmSettings>();
        return svm.Tune ? new TunedSvmTrainer(svm.Untuned, seed) : svm.Untuned;
    }

    /// <summary>A search trains an SVM that is neither tuned nor solved to the end.</summary>
    public override ITrainer<int> CreateQuickTrainer(SettingsSet settings, int seed) =>
        settings.Get<SvmSettings>().Untuned with
        {
            StopsEarly = true,
        };

    public override string[] ParametersUsed(SettingsSet settings)
    {
        var svm = settings.Get<SvmSettings>();
        string[] tunable = svm.Kernel == KernelChoice.Linear ? ["c"] : ["c", "gamma"];
        string[] ofKernel = svm.Kernel switch
        {
            KernelChoice.Polynomial => ["degree", "coef0"],
            KernelChoice.Sigmoid => ["coef0"],
            _ => [],
        };
        return ["kernel", "tune", .. svm.Tune ? [] : tunable, .. ofKernel];
    }

    public override string TitleWith(SettingsSet settings)
    {
        var svm = settings.Get<SvmSettings>();
        string title = $"SVM, {svm.Kernel.Choice().Value} kernel";
        return svm.Tune ? $"{title}, tuned" : title;
    }

    public override LearnerFindings Inspect(SettingsSet settings, Training<int> training, FeatureSet features, Job job)
    {
        var machine = (SupportVectorMachine)training.Model;
        var candidates = training is TunedSvmTraining tuned ? tuned.Candidates : [];
        double cost = candidates.Count > 0 ? candidates[0].C : settings.Get<SvmSettings>().C;
        double? gamma = machine.Kernel.Type == KernelType.Linear ? null : machine.Kernel.Gamma;
        return new SvmFindings(new SvmResult(cost, gamma, machine.SupportVectorCount), candidates)
        {
            Settings = candidates.Count > 0 ? [("c", [$"{cost}"]), ("gamma", [$"{gamma}"])] : [],
        };
    }
}

[Position(3)]
internal sealed record SvmSettings : ClassifierSettings
{
    [Parameter("SVM: kernel", "Features are standardised on the training samples first.", Advanced = true)]
    public KernelChoice Kernel { get; init; }

    [Parameter(
        "SVM: C",
        "The cost of a misclassified sample; higher follows the samples more closely.",
        Advanced = true,
        Minimum = 1e-6,
        Maximum = 1e9
    )]
    public double C { get; init; } = 100;

    [Parameter(
        "SVM: gamma",
        "The kernel's scale; by default 1 divided by the number of features.",
        Advanced = true,
        Minimum = 1e-9,
        Maximum = 1e6
    )]
    public double? Gamma { get; init; }

    [Parameter("SVM: degree", "Of the polynomial kernel.", Advanced = true, Minimum = 1, Maximum = 10)]
    public int Degree { get; init; } = 3;

    [Parameter(
        "SVM: kernel constant",
        "By default 1 for the polynomial kernel and 0 for the sigmoid.",
        Advanced = true,
        Minimum = -1000,
        Maximum = 1000
    )]
    public double? Coef0 { get; init; }

    [Parameter(
        "SVM: tune C and gamma",
        "Searches them in grouped folds of the training samples, in place of the values given.",
        Advanced = true
    )]
    public bool Tune { get; init; }

    public SvmTrainer Untuned => new((KernelType)Kernel, C, Gamma, Degree, Coef0);
}

/// <summary>The values that were in effect, after defaults and tuning.</summary>
internal sealed record SvmResult(double C, double? Gamma, int SupportVectors);

/// <param name="Candidates">These are the settings that tuning tried, with the chosen one first.</param>
internal sealed record SvmFindings(SvmResult Result, IReadOnlyList<TuningCandidate> Candidates) : LearnerFindings
{
    public override IEnumerable<Block> Blocks(string title)
    {
        string gamma = Result.Gamma is null ? "" : $" and gamma = {Result.Gamma:G4}";
        yield return new Paragraph(
            $"{title}, with C = {Result.C:G4}{gamma}; {Phrase.Count(Result.SupportVectors, "support vector")}."
        );
        if (Candidates.Count == 0)
        {
            yield break;
        }

        yield return new Paragraph(
            "C and gamma were searched in grouped folds of the training samples. These scores chose them and so flatter them; the accuracy above does not."
        );
        var table = new TableBlock([.. Cell.Numeric("C", "Gamma", "Score in the search")]);
        foreach (var candidate in Candidates)
        {
            table.AddRow(
                Cell.Number(candidate.C, "G4"),
                Cell.Number(candidate.Gamma, "G4"),
                Cell.Share(candidate.Accuracy)
            );
        }

        yield return table;
    }
}
