using SidecarRs.Methods.Recipes;

namespace SidecarRs.Tools.Framework.Declaring;

/// <summary>Declarations that many tools share.</summary>
internal static class Common
{
    public const int DefaultSeed = 1;

    public static readonly FeaturePlanNames FeatureParameters = new("indices", "expressions", "gradients");
    public const string SeedLabel = "Random seed";
    public const string SeedHelp = "The same inputs and seed give the same result.";
    public const string ReportLabel = "Report";
    public const string ReportHelp = "One HTML file with the figures, their charts and every parameter used.";
    public const string ExtentLabel = "Extent to map";
    public const string ExtentHelp = "A rectangle in the image's CRS: xmin ymin xmax ymax. By default the whole image.";
    public const string MaskLabel = "Mask";
    public const string MaskHelp =
        "Where to work: polygons, or a raster that is not zero there. Everything else counts as missing.";
    public const string SeriesLabel = "Image";
    public const string SeriesHelp =
        "An image, a product as it was downloaded, band files in any order, or adjacent tiles. A series is one of these per date, or a file per variable with a band per date. A file without a date, such as heights, is a layer beside them.";

    public const string CategoriesLabel = "Layers of categories";
    public const string CategoriesHelp =
        "The names of the layers whose numbers are categories, as in a soil map; or none. By default their legends and values decide.";
    public const string CurveIndexLabel = "Index";
    public const string CurveIndexHelp = "By default the only band, or the NDVI if there are several.";

    public const string DatesLabel = "Dates";
    public const string DatesHelp =
        "Year first, as in 2024-03-17: one per image, or one per band where an image is one variable. By default they come from metadata, band names or file names.";
    public const string BandsLabel = "Bands to use";
    public const string BandsHelp = "Band numbers, counted from 1. By default all that hold data.";
    public const string ZoneFieldLabel = "District name field";
    public const string ZoneFieldHelp =
        "Polygons with the same value are one district. By default a field whose name begins with 'name'.";

    public const string DetectorNames =
        "cem: constrained energy minimisation. mf: matched filter. ace: adaptive coherence estimator. "
        + "asmf: adjusted spectral matched filter. sam: the spectral angle's cosine. osp: orthogonal subspace projection.";

    public const string StudyIndicesHelp =
        "The paper's by default. One that the image cannot give is left out, with a warning.";
    public const string FeaturesLabel = "Feature set";
    public const string FeaturesHelp =
        "From defining or selecting features. Where it is optional, the bands themselves are the default.";
}

/// <summary>The groups of the toolbox.</summary>
internal static class ToolGroups
{
    public const string Classification = "Classification";
    public const string Quantities = "Quantities";
    public const string Objects = "Objects and clusters";
    public const string Tidying = "Tidying a map";
    public const string Samples = "Samples";
    public const string Accuracy = "Accuracy";
    public const string Features = "Features";
    public const string Selection = "Selection";
    public const string Change = "Change";
    public const string Years = "Through the years";
    public const string Detection = "Detection";
    public const string Preparation = "Preparation";
    public const string Export = "Export";
    public const string Studies = "Published studies";
    public const string Setup = "Getting started";

    public static readonly string[] InOrderOfWork =
    [
        Setup,
        Preparation,
        Samples,
        Features,
        Selection,
        Classification,
        Tidying,
        Objects,
        Quantities,
        Change,
        Years,
        Detection,
        Accuracy,
        Export,
        Studies,
    ];
}
