namespace SidecarRs.Tools.Mapping;

internal enum AdaptChoice
{
    [Choice("none", "Take the image as it is")]
    None,

    [Choice("auto", "By unchanged ground, or else by like pixels")]
    Auto,

    [Choice("moments", "By each band's mean and deviation")]
    Moments,
}

internal sealed record AdaptOptions
{
    [Parameter(
        "Match the image to the model's own",
        "For another year or scene. It can help much, and it can harm, so check the map with new samples. By mean and deviation, it is safe only if the classes have kept their shares."
    )]
    public AdaptChoice Adapt { get; init; }
}
