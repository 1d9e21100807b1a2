using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Regression;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Quantities.Learners;

[Position(2)]
internal sealed record SupportVectorRegression() : RegressorKind("svr", "Support vector regression")
{
    public override Reference Source => Reference.SupportVectors;

    // Its training time grows with the square of the samples.
    public override int MostSamples => 5000;

    public override ITrainer<float> CreateTrainer(SettingsSet settings, int seed)
    {
        var svr = settings.Get<SvrSettings>();
        var untuned = svr.Untuned(stopsEarly: false);
        return svr.Tune ? new TunedSvrTrainer(untuned, seed) : untuned;
    }

    public override ITrainer<float> CreateQuickTrainer(SettingsSet settings, int seed) =>
        settings.Get<SvrSettings>().Untuned(stopsEarly: true);

    public override string[] ParametersUsed(SettingsSet settings)
    {
        var svr = settings.Get<SvrSettings>();
        string[] tunable = svr.Kernel == KernelChoice.Linear ? ["c"] : ["c", "gamma"];
        return ["kernel", "epsilon", "tune", .. svr.Tune ? [] : tunable];
    }
}

[Position(3)]
internal sealed record SvrSettings : RegressorSettings
{
    [Parameter("SVR: kernel", "Features and values are standardised on the training samples first.", Advanced = true)]
    public KernelChoice Kernel { get; init; }

    [Parameter(
        "SVR: C",
        "The cost of an error; higher follows the samples more closely.",
        Advanced = true,
        Minimum = 1e-6,
        Maximum = 1e9
    )]
    public double C { get; init; } = 1;

    [Parameter(
        "SVR: gamma",
        "The kernel's scale; by default 1 divided by the number of features.",
        Advanced = true,
        Minimum = 1e-9,
        Maximum = 1e6
    )]
    public double? Gamma { get; init; }

    [Parameter(
        "SVR: epsilon",
        "The error that costs nothing, in standard deviations of the measured values.",
        Advanced = true,
        Minimum = 0,
        Maximum = 2
    )]
    public double Epsilon { get; init; } = 0.1;

    [Parameter(
        "SVR: tune C and gamma",
        "Searches them in grouped folds of the training samples, in place of the values given.",
        Advanced = true
    )]
    public bool Tune { get; init; }

    public SvrTrainer Untuned(bool stopsEarly) =>
        new(new SvmTrainer((KernelType)Kernel, C, Gamma) { StopsEarly = stopsEarly }, Epsilon);
}
