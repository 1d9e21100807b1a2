using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Recipes;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Detection;

internal sealed class MakeMask()
    : Tool<MakeMask.Options, MakeMask.Result>(
        "mask",
        "Mask by rule",
        ToolGroups.Detection,
        """
        Marks the pixels that meet a rule over bands, indices and dates, for use as any tool's mask.

        For example: band1 < 2, or: NDVI <= 0.3 on every date and NDVI@1 < NDVI@3 and not NDWI > 0 on any date. After @ comes a date, such as 2024-03-17, or its number. A pixel that lacks a value of the rule is nodata.
        """
    )
{
    private static readonly Legend Legend = new(
        [new(0, "left out", Colour.FromRgb(0x444c58)), new(1, "kept", Colour.FromRgb(0xeecc44))],
        CodesAreInvented: false
    );

    protected override string[] Keywords => ["threshold", "condition", "NDVI", "exclude"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var binding = plan.Add(1);
        var applying = plan.Add(9, "Applying the rule");

        var (images, hints) = options.Images.OpenForRecipes(options.Roles, [options.Rule], job);
        var binder = new FormulaBinder(images.Uncropped, images.UsableBands([], job), hints, binding.Begin());
        var rule = images.BindOwn(images.AllBands with { Features = [binder.ForWholeSeries(options.Rule, "rule")] });
        var mask = Thresholder.Run(rule, value => value != 0, Legend, options.Output, applying.Begin());

        long leftOut = mask.Pixels[0];
        long kept = mask.Pixels[1];
        if (kept == 0 || leftOut == 0)
        {
            job.Warn(
                $"{(kept == 0 ? "No" : "Every")} pixel meets the rule; check its thresholds against the image's units."
            );
        }

        return new Result(kept, leftOut);
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(ImageOptions.Input)],
            Without = [nameof(ImageOptions.Features), nameof(ImageOptions.Bands)]
        )]
        public ImageOptions Images { get; init; } = new();

        [Parameter(
            "Rule",
            "Comparisons joined by and, or and not. Use roles (nir), band numbers (band3), wavelengths in nm (r740), indices (NDVI) and band names in quotes."
        )]
        public required string Rule { get; init; }

        [Include]
        public RoleOptions Roles { get; init; } = new();

        [Parameter("Mask", "1 where the rule holds, otherwise 0.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }
    }

    internal sealed record Result([property: Scalar("Pixels kept")] long KeptPixels, long LeftOutPixels);
}
