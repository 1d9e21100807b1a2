using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Learners;

/// <summary>A method of classification. Each record that derives from this is a choice of the parameter 'classifier'.</summary>
internal abstract record ClassifierKind(string Name, string Label) : LearnerKind<int>(Name, Label)
{
    public const int UsualMostSamples = 200_000;

    public override int MostSamples => UsualMostSamples;
}

/// <summary>Each record that derives from this adds its parameters to every tool that trains a classifier.</summary>
internal abstract record ClassifierSettings;

/// <summary>A classifier and its settings.</summary>
internal sealed record ClassifierOptions() : LearnerOptions<int>("classifier")
{
    [Parameter(
        "Classifier",
        "The random forest does well without tuning. The SVM is often best on many bands; maximum likelihood suits few bands and compact classes."
    )]
    public ClassifierKind Classifier { get; init; } = new RandomForest();

    public override SettingsSet Settings { get; init; } = SettingsSet.Of<ClassifierSettings>();

    public override LearnerKind<int> Method => Classifier;
}
