namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>The smoothing of the tools that train a model. The model then keeps it.</summary>
internal sealed record SmoothingOptions
{
    public const string Label = "Smoothing radius";

    public const string Help =
        "In pixels, such as 7. Each pixel's class probabilities are averaged with those of like pixels around it, which removes speckle and keeps edges.";

    [Parameter(
        Label,
        Help + " 0 is none. The model keeps it.",
        Minimum = 0,
        Maximum = Methods.Context.Smoothing.LargestRadius
    )]
    public int Smoothing { get; init; }
}
