using SidecarRs.Methods.Features;

namespace SidecarRs.Tools.Features;

/// <summary>The result of any tool that makes features.</summary>
/// <param name="Dates">There are none for a single image.</param>
internal record FeaturesResult(string[] Features, string[] Dates)
{
    public FeaturesResult(FeatureSet features)
        : this(features.Names, features.Times.Count > 1 ? [.. features.Times.Select(time => time.Label)] : []) { }

    [Scalar("Features")]
    public int FeatureCount => Features.Length;
}
