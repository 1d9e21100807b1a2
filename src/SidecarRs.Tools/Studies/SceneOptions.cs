using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Studies;

/// <summary>How a study makes one series of many scenes.</summary>
internal sealed record SceneOptions
{
    [Parameter(
        "Period",
        "month, or a number of days such as 10, for which the scenes are joined. By default each day with a scene is a date."
    )]
    public string? Period { get; init; }

    [Include]
    public CloudOptions Clouds { get; init; } = new();

    [Parameter("Correct the shading of slopes", "This is done if an elevation model is given.")]
    public bool CorrectTerrain { get; init; } = true;

    /// <summary>The analyst has asked for something that only a composite gives.</summary>
    public bool AskForComposite =>
        Period is not null || Clouds.CloudMasks.Length + Clouds.CloudValues.Length + Clouds.CloudBits.Length > 0;
}
