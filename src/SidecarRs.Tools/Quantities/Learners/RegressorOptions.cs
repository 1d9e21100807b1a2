using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Quantities.Learners;

/// <summary>A method of regression. Each record that derives from this is a choice of the parameter 'regressor'.</summary>
internal abstract record RegressorKind(string Name, string Label) : LearnerKind<float>(Name, Label)
{
    public override int MostSamples => 20_000;
}

/// <summary>Each record that derives from this adds its parameters to every tool that trains a regressor.</summary>
internal abstract record RegressorSettings;

/// <summary>A regressor and its settings.</summary>
internal sealed record RegressorOptions() : LearnerOptions<float>("regressor")
{
    [Parameter(
        "Regressor",
        "The random forest does well without tuning, but stays within the measured values. Partial least squares suits few plots and many bands."
    )]
    public RegressorKind Regressor { get; init; } = new RegressionForest();

    public override SettingsSet Settings { get; init; } = SettingsSet.Of<RegressorSettings>();

    public override LearnerKind<float> Method => Regressor;
}
