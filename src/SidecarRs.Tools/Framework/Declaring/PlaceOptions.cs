namespace SidecarRs.Tools.Framework.Declaring;

/// <summary>Says where the coordinates of a table are. Every tool that takes samples or other places has these parameters.</summary>
internal sealed record PlaceOptions
{
    private const string Samples = "samples";

    /// <summary>These parameters may be tables of places.</summary>
    private static readonly string[] Tables =
    [
        Samples,
        "after-samples",
        "validation",
        "truth",
        "targets",
        "ground",
        "corrections",
    ];

    [Parameter(
        "Column of x or longitude",
        "In a table of samples. By default the columns that fall on the image are taken.",
        Advanced = true
    )]
    public string? XField { get; init; }

    [Parameter("Column of y or latitude", "Give it together with the column of x.", Advanced = true)]
    public string? YField { get; init; }

    [Parameter(
        "CRS of the samples",
        "Such as EPSG:32633. By default their own, or else the image's or WGS 84, whichever puts them on the image.",
        Advanced = true
    )]
    public string? SamplesCrs { get; init; }

    public static bool AppliesTo(DeclaredParameter parameter) => parameter.IsInput && Tables.Contains(parameter.Name);

    /// <summary>The hints must fit the samples. Any other table may be laid out differently, and takes them only if they fit.</summary>
    /// <param name="tablesGiven">So many parameters to which the hints apply have a value.</param>
    public PlaceHints? For(DeclaredParameter parameter, int tablesGiven)
    {
        if ((XField is null) != (YField is null))
        {
            throw new InputException(
                XField is null ? "x-field" : "y-field",
                "a place needs two columns; give both 'x-field' and 'y-field'."
            );
        }

        bool hasHints = XField is not null || SamplesCrs is not null;
        return hasHints && AppliesTo(parameter)
            ? new PlaceHints(XField, YField, SamplesCrs, IsBinding: parameter.Name == Samples || tablesGiven == 1)
            : null;
    }
}
