using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Linear;
using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Classifiers.Trees;

namespace SidecarRs.Tools.Classifying;

internal enum ClassifierChoice
{
    [Choice("rf", "Random forest")]
    Forest,

    [Choice("svm", "Support vector machine")]
    Svm,

    [Choice("mlc", "Maximum likelihood")]
    MaximumLikelihood,

    [Choice("gbt", "Gradient boosting")]
    Boosting,

    [Choice("min-distance", "Minimum distance")]
    MinimumDistance,

    [Choice("sam", "Spectral angle")]
    SpectralAngle,

    [Choice("extra-trees", "Extremely randomised trees")]
    ExtraTrees,

    [Choice("lda", "Linear discriminant analysis")]
    Discriminant,

    [Choice("logistic", "Logistic regression")]
    Logistic,
}

internal enum KernelChoice
{
    [Choice("rbf", "RBF")]
    Rbf = KernelType.Rbf,

    [Choice("linear", "Linear")]
    Linear = KernelType.Linear,

    [Choice("polynomial", "Polynomial")]
    Polynomial = KernelType.Polynomial,

    [Choice("sigmoid", "Sigmoid")]
    Sigmoid = KernelType.Sigmoid,
}

internal enum PriorsChoice
{
    [Choice("equal", "Equal")]
    Equal,

    [Choice("proportional", "In proportion to the samples")]
    Proportional,
}

/// <summary>A classifier and its settings.</summary>
internal sealed record ClassifierOptions : ILearner
{
    private const int QuickForestTrees = 20;
    private const int QuickBoostingRounds = 10;

    private static readonly OptionsSchema Schema = new(typeof(ClassifierOptions));

    [Parameter(
        "Classifier",
        "The random forest does well without tuning. The SVM is often best on many bands; maximum likelihood suits few bands and compact classes."
    )]
    public ClassifierChoice Classifier { get; init; }

    [Parameter(
        "Trees",
        "How many trees, or the rounds of gradient boosting.",
        Advanced = true,
        Minimum = 1,
        Maximum = 10_000
    )]
    public int Trees { get; init; } = 100;

    [Parameter(
        "Forest: features per split",
        "By default the square root of the number of features.",
        Advanced = true,
        Minimum = 1
    )]
    public int? SplitFeatures { get; init; }

    [Parameter(
        "Forest: balance the classes",
        "Every tree sees each class equally often. A rare class is missed less, and mapped wrongly more.",
        Advanced = true
    )]
    public bool Balance { get; init; }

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

    [Parameter(
        "Priors",
        "How likely each class is before a pixel is seen; for maximum likelihood, discriminant analysis and logistic regression.",
        Advanced = true
    )]
    public PriorsChoice Priors { get; init; }

    public string Title
    {
        get
        {
            if (Classifier != ClassifierChoice.Svm)
            {
                return Classifier.Choice().Label;
            }

            string title = $"SVM, {Kernel.Choice().Value} kernel";
            return Tune ? $"{title}, tuned" : title;
        }
    }

    /// <summary>The settings that the chosen classifier uses.</summary>
    public (string Name, string[] Values)[] Settings => Schema.ValuesOf(this, Applies);

    /// <summary>What a search trains thousands of times: fewer trees, or an SVM that is neither tuned nor solved to the end.</summary>
    public ITrainer CreateQuickTrainer(int seed)
    {
        int mostTrees = Classifier == ClassifierChoice.Boosting ? QuickBoostingRounds : QuickForestTrees;
        var quick = this with { Trees = Math.Min(Trees, mostTrees), Tune = false };
        var trainer = quick.CreateTrainer(seed);
        return trainer is SvmTrainer svm ? svm with { StopsEarly = true } : trainer;
    }

    public ITrainer CreateTrainer(int seed)
    {
        var svm = new SvmTrainer((KernelType)Kernel, C, Gamma, Degree, Coef0);
        bool isProportional = Priors == PriorsChoice.Proportional;
        return Classifier switch
        {
            ClassifierChoice.Forest => new ForestTrainer(Trees, seed, SplitFeatures, Balance),
            ClassifierChoice.Svm => Tune ? new TunedSvmTrainer(svm, seed) : svm,
            ClassifierChoice.MaximumLikelihood => new MaximumLikelihoodTrainer(isProportional),
            ClassifierChoice.ExtraTrees => new ExtraTreesTrainer(Trees, seed, SplitFeatures),
            ClassifierChoice.Discriminant => new DiscriminantTrainer(isProportional),
            ClassifierChoice.Logistic => new LogisticTrainer(isProportional),
            ClassifierChoice.Boosting => new BoostingTrainer(Trees, seed),
            _ => new NearestMeanTrainer(ByAngle: Classifier == ClassifierChoice.SpectralAngle),
        };
    }

    /// <summary>Whoever sets a kernel but leaves the forest chosen must not publish the map as an SVM's.</summary>
    public void WarnOfUnusedSettings(Job job)
    {
        if (Schema.ChangedInVain(this, Applies) is { Length: > 0 } names)
        {
            job.Warn($"The classifier is \"{Title}\", which makes no use of {Phrase.Quoted(names)}.");
        }
    }

    private bool Applies(DeclaredParameter parameter) =>
        parameter.Name switch
        {
            "classifier" => true,
            "trees" => Classifier
                is ClassifierChoice.Forest
                    or ClassifierChoice.ExtraTrees
                    or ClassifierChoice.Boosting,
            "split-features" => Classifier is ClassifierChoice.Forest or ClassifierChoice.ExtraTrees,
            "balance" => Classifier == ClassifierChoice.Forest,
            "priors" => Classifier
                is ClassifierChoice.MaximumLikelihood
                    or ClassifierChoice.Discriminant
                    or ClassifierChoice.Logistic,
            _ when Classifier != ClassifierChoice.Svm => false,
            "c" => !Tune,
            "gamma" => !Tune && Kernel != KernelChoice.Linear,
            "degree" => Kernel == KernelChoice.Polynomial,
            "coef0" => Kernel is KernelChoice.Polynomial or KernelChoice.Sigmoid,
            _ => true,
        };
}
