using SidecarRs.Geo.Images;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Recipes;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Features;

internal sealed class ComputeIndices()
    : Tool<ComputeIndices.Options, FeaturesResult>(
        "indices",
        "Spectral indices",
        ToolGroups.Features,
        """
        Computes vegetation, water, soil and burn indices, or your own expressions, as one band each.

        Bands are found by wavelength or name; the log says which were used. A pixel for which an index is undefined is nodata in that band.
        """
    )
{
    protected override string[] Keywords => ["NDVI", "vegetation", "water", "band math", "calculator"];

    protected override FeaturesResult Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var measuring = plan.Add(3, "Measuring the image");
        var computing = plan.Add(7, "Computing indices");

        var (images, hints) = options.Images.OpenForRecipes(options.Roles, options.Expressions, job);
        var bands = images.UsableBands([], job);
        bool asksForNothing = options.Indices.Length == 0 && options.Expressions.Length == 0;
        var wanted = new FeaturePlan(Common.FeatureParameters)
        {
            Indices = asksForNothing ? [SpectralIndex.Find("NDVI")!] : options.Indices,
            Expressions = options.Expressions,
        };

        // What is fitted to the image comes from all of it, so that the extent changes no value.
        var features = wanted.Build(images.Uncropped, bands, bands, hints, measuring.Begin());
        FeatureRaster.Write(images.BindOwn(features), options.Output, computing.Begin());
        return new FeaturesResult(features);
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(ImageOptions.Input)],
            Without = [nameof(ImageOptions.Features), nameof(ImageOptions.Bands)]
        )]
        public ImageOptions Images { get; init; } = new();

        [Parameter("Indices", "NDVI, if neither these nor expressions are given.")]
        public SpectralIndex[] Indices { get; init; } = [];

        [Parameter(
            "Expressions",
            "Your own, such as 'ratio = r740 / red'. Use roles (nir), band numbers (band3), wavelengths in nm (r740), indices (NDVI) and band names in quotes."
        )]
        public string[] Expressions { get; init; } = [];

        [Include]
        public RoleOptions Roles { get; init; } = new();

        [Parameter("Indices", "One band per index and date, in order, then the expressions.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }
    }
}
