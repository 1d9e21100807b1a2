using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Regression;
using SidecarRs.Tools.Classifying;

namespace SidecarRs.Tools.Regressing;

internal enum RegressorChoice
{
    [Choice("rf", "Random forest")]
    Forest,

    [Choice("svr", "Support vector regression")]
    Svr,

    [Choice("gbt", "Gradient boosting")]
    Boosting,

    [Choice("pls", "Partial least squares")]
    Pls,
}

/// <summary>A regressor and its settings.</summary>
internal sealed record RegressorOptions
{
    // What a search trains thousands of times must be quick.
    private const int QuickTrees = 15;
    private const int QuickFewestToSplit = 10;
    private const double QuickLearningRate = 0.3;
    private const int QuickComponents = 8;

    private static readonly OptionsSchema Schema = new(typeof(RegressorOptions));

    [Parameter(
        "Regressor",
        "The random forest does well without tuning, but stays within the measured values. Partial least squares suits few plots and many bands."
    )]
    public RegressorChoice Regressor { get; init; }

    [Parameter(
        "Trees",
        "How many trees, or the rounds of gradient boosting.",
        Advanced = true,
        Minimum = 1,
        Maximum = 10_000
    )]
    public int Trees { get; init; } = 100;

    [Parameter("Forest: features per split", "By default a third of the features.", Advanced = true, Minimum = 1)]
    public int? SplitFeatures { get; init; }

    [Parameter(
        "Partial least squares: components",
        "By default the number, up to 20, with the least error in folds of the training samples.",
        Advanced = true,
        Minimum = 1,
        Maximum = 200
    )]
    public int? Components { get; init; }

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

    public string Title => Regressor.Choice().Label;

    /// <summary>The settings that the chosen regressor uses.</summary>
    public (string Name, string[] Values)[] Settings => Schema.ValuesOf(this, Applies);

    public IRegressionTrainer CreateTrainer(int seed) =>
        Regressor switch
        {
            RegressorChoice.Forest => new RegressionForestTrainer(Trees, seed, SplitFeatures),
            RegressorChoice.Svr => Tune ? new TunedSvrTrainer(Svr(stopsEarly: false), seed) : Svr(stopsEarly: false),
            RegressorChoice.Boosting => new BoostedRegressionTrainer(Trees, seed),
            _ => new PlsTrainer(Components, seed),
        };

    public IRegressionTrainer CreateQuickTrainer(int seed)
    {
        int trees = Math.Min(Trees, QuickTrees);
        return Regressor switch
        {
            RegressorChoice.Forest => new RegressionForestTrainer(trees, seed, SplitFeatures, QuickFewestToSplit),
            RegressorChoice.Svr => Svr(stopsEarly: true),
            RegressorChoice.Boosting => new BoostedRegressionTrainer(trees, seed, QuickLearningRate),
            _ => new PlsTrainer(Components ?? QuickComponents, seed),
        };
    }

    public void WarnOfUnusedSettings(Job job)
    {
        if (Schema.ChangedInVain(this, Applies) is { Length: > 0 } names)
        {
            job.Warn($"The regressor is \"{Title}\", which makes no use of {Phrase.Quoted(names)}.");
        }
    }

    private SvrTrainer Svr(bool stopsEarly) =>
        new(new SvmTrainer((KernelType)Kernel, C, Gamma) { StopsEarly = stopsEarly }, Epsilon);

    private bool Applies(DeclaredParameter parameter) =>
        parameter.Name switch
        {
            "regressor" => true,
            "trees" => Regressor is RegressorChoice.Forest or RegressorChoice.Boosting,
            "split-features" => Regressor == RegressorChoice.Forest,
            "components" => Regressor == RegressorChoice.Pls,
            _ when Regressor != RegressorChoice.Svr => false,
            "c" => !Tune,
            "gamma" => !Tune && Kernel != KernelChoice.Linear,
            _ => true,
        };
}
