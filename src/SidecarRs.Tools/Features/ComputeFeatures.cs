using SidecarRs.Geo.Images;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Inputs.FeatureSets;

namespace SidecarRs.Tools.Features;

internal sealed class ComputeFeatures()
    : Tool<ComputeFeatures.Options, FeaturesResult>(
        "compute-features",
        "Compute features",
        ToolGroups.Features,
        """
        Writes the features of a feature set as a raster with named bands, to look at or to use in other programs.

        The tools of this toolbox do not need it: they take the feature set itself.
        """
    )
{
    protected override string[] Keywords => ["feature stack", "export", "raster"];

    protected override FeaturesResult Run(Options options, Job job, Report report)
    {
        var features = FeatureSetFile.Read(options.Images.Features!);
        var bound = options.Part.Of(options.Images.Open(job, features).Bind(features, job));
        FeatureRaster.Write(bound, options.Output, job.AtStage("Computing features"));
        return new FeaturesResult(bound.Features);
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(ImageOptions.Input), nameof(ImageOptions.Features)],
            Without = [nameof(ImageOptions.Bands)]
        )]
        public ImageOptions Images { get; init; } = new();

        [Include]
        public PartOptions Part { get; init; } = new();

        [Parameter("Features", "One band per feature, in order.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }
    }
}
