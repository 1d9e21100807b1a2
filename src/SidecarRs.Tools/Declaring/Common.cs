namespace SidecarRs.Tools.Declaring;

/// <summary>Declarations that many tools share.</summary>
internal static class Common
{
    public const int DefaultSeed = 1;
    public const string SeedLabel = "Random seed";
    public const string SeedHelp = "The same inputs and seed give the same result.";
    public const string ReportLabel = "Report";
    public const string ReportHelp = "One HTML file with the figures, their charts and every parameter used.";
    public const string ExtentLabel = "Extent to map";
    public const string ExtentHelp = "A rectangle in the image's CRS: xmin ymin xmax ymax. By default the whole image.";
    public const string MaskLabel = "Mask";
    public const string MaskHelp = "Where to work: polygons, or a raster that is not zero there. Everything else counts as missing.";
}

/// <summary>The groups of the toolbox.</summary>
internal static class Groups
{
    public const string Classification = "Classification";
    public const string Samples = "Samples";
    public const string Accuracy = "Accuracy";
    public const string Setup = "Getting started";
}
