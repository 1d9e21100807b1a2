using SidecarRs.Geo.Images;
using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Inputs.FeatureSets;

namespace SidecarRs.Tools.Inputs;

/// <summary>Images, and where on them to work.</summary>
internal sealed record ImageOptions
{
    [Parameter(Common.SeriesLabel, Common.SeriesHelp, Kind = Kind.Raster, Expected = true)]
    public Source[] Input { get; init; } = [];

    [Parameter(Common.FeaturesLabel, Common.FeaturesHelp, Kind = Kind.File, Extensions = [FeatureSetFile.Extension])]
    public Source? Features { get; init; }

    [Parameter(
        Common.BandsLabel,
        Common.BandsHelp,
        Kind = Kind.Band,
        Parents = ["input"],
        Advanced = true,
        Minimum = 1
    )]
    public int[] Bands { get; init; } = [];

    [Parameter(Common.DatesLabel, Common.DatesHelp, Advanced = true)]
    public string[] Dates { get; init; } = [];

    [Include]
    public ReadingOptions Reading { get; init; } = new();

    [Parameter(Common.MaskLabel, Common.MaskHelp, Kind = Kind.VectorOrRaster, Advanced = true)]
    public Source? Mask { get; init; }

    [Parameter(Common.ExtentLabel, Common.ExtentHelp, Kind = Kind.Extent, Parents = ["input"], Advanced = true)]
    public double[] Extent { get; init; } = [];

    /// <param name="features">If this is null, the bands are the features.</param>
    /// <param name="categories">These are the layers that the analyst calls categories. If it is null, no layer is taken so.</param>
    public static BoundFeatures Bind(
        ImageSeries images,
        FeatureSet? features,
        int[] bands,
        string[]? categories,
        Job job
    )
    {
        if (features is null)
        {
            var usable = images.UsableBands(bands, job);
            LinearPower.WarnOf(images, usable, job);
            return images.BindOwn(categories is null ? usable : CategoryLayers.Expand(images, usable, categories, job));
        }

        if (bands.Length > 0)
        {
            throw new InputException(
                "bands",
                "a feature set already says which bands it uses; give either the feature set or the bands."
            );
        }

        return images.Bind(features, job);
    }

    /// <param name="features">The images are read for these features, if they come from a file.</param>
    public ImageSeries Open(Job job, FeatureSet? features = null) => Open(Reading.For(Dates, Bands, features), job);

    /// <summary>Opens the images for a tool that makes recipes, which then carry the analyst's hints to any other image.</summary>
    /// <returns>The images without those hints, and the hints for the recipes.</returns>
    public (ImageSeries Images, BandHints Hints) OpenForRecipes(RoleOptions roles, string[] expressions, Job job)
    {
        var hints = roles.AddTo(Reading.Hints);
        var reading = Reading.For(Dates, [.. Bands, .. hints.Roles.Values]) with
        {
            HintsGoIntoRecipes = true,
            Expressions = expressions,
        };
        var images = Open(reading, job);
        return (images, images.GivenScaling is null ? hints with { Scale = null, Offset = null } : hints);
    }

    public BoundFeatures Bind(Job job, string[]? categories = null)
    {
        var features = Features is null ? null : FeatureSetFile.Read(Features);
        return Bind(Open(job, features), features, Bands, categories, job);
    }

    private ImageSeries Open(ImageReading reading, Job job) =>
        ImageSeries.Open(Input, reading, job).Within(Mask, Extent, job);
}
