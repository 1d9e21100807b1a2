namespace SidecarRs.Tools.Framework.Declaring;

/// <summary>The headings under which a dialog folds advanced parameters away. A name means the same in every tool.</summary>
internal static class Sections
{
    private const string OfTheTool = "More settings";
    private const string OfOutputs = "More outputs";

    private static readonly (string Title, string[] Parameters)[] Shared =
    [
        ("Area to work on", ["mask", "extent", "part"]),
        (
            "Bands, dates and units",
            [
                "bands",
                "after-bands",
                "dates",
                "sensor",
                "wavelengths",
                "scale",
                "offset",
                "after-scale",
                "after-offset",
                "nodata",
                "keep-fill",
                "categories",
            ]
        ),
        ("Which band is which", ["blue", "green", "red", "rededge", "nir", "swir1", "swir2"]),
        (
            "Samples and classes",
            [
                "samples",
                "merge",
                "scheme",
                "scheme-file",
                "name-field",
                "group-field",
                "block-size",
                "max-samples",
                "average",
            ]
        ),
        ("Coordinates in a table", ["x-field", "y-field", "samples-crs"]),
        ("A table in place of the image", ["table", "columns"]),
        ("Sun and sensor", ["sun-zenith", "view-zenith", "relative-azimuth"]),
        ("Atmosphere", ["quantity", "elevation", "dem", "aerosol", "aot", "water-vapour", "ozone"]),
        ("Texture", ["levels", "range", "direction", "distance"]),
        ("Classifier settings", ["trees", "split-features", "balance", "priors"]),
        ("Support vector machine", ["kernel", "c", "gamma", "degree", "coef0", "epsilon", "tune"]),
        (
            "Feature search",
            ["max-features", "max-dates", "fitness", "size-penalty", "population", "iterations", "search-samples"]
        ),
        ("Measuring accuracy", ["validation", "validation-field", "folds", "repeats"]),
    ];

    /// <summary>The titles are in a dialog's order.</summary>
    public static IEnumerable<string> Titles => [.. Shared.Select(section => section.Title), OfTheTool, OfOutputs];

    public static string Of(string parameter, bool isOutput) =>
        isOutput ? OfOutputs : Array.Find(Shared, section => section.Parameters.Contains(parameter)).Title ?? OfTheTool;
}
