using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Tools.Inputs;

/// <summary>
/// What the analyst can say of an image where its file does not, or says it wrongly. Every tool that reads an image has
/// these, so that the advice of a warning can be followed in its own dialog.
/// </summary>
internal sealed record ReadingOptions
{
    /// <summary>These empty hints suit bands that already hold all that the analyst said.</summary>
    public static BandHints NoHints { get; } = new ReadingOptions().Hints;

    [Parameter(
        "Sensor",
        "Gives the bands their wavelengths, by their names (B4) or their usual order.",
        Advanced = true
    )]
    public Sensor? Sensor { get; init; }

    [Parameter("Wavelengths", "One per band of a date, in nanometres or micrometres.", Advanced = true, Minimum = 0.1)]
    public double[] Wavelengths { get; init; } = [];

    [Parameter(
        "Reflectance scale",
        "Reflectance = value × scale + offset, after any scale that the file declares; 0.0001 for reflectance × 10,000. 1 keeps the stored numbers.",
        Advanced = true,
        Minimum = 1e-12
    )]
    public double? Scale { get; init; }

    [Parameter(
        "Reflectance offset",
        "-0.1 for Sentinel-2 values that still hold the offset of 1,000.",
        Advanced = true
    )]
    public double? Offset { get; init; }

    [Parameter(
        "Fill value",
        "A stored number that means no data, where the file does not declare it; often 0.",
        Advanced = true
    )]
    public double? Nodata { get; init; }

    [Parameter(
        "Keep what looks like fill",
        "Takes a border of zeros, or numbers such as -9999, as data unless the file declares them missing.",
        Advanced = true
    )]
    public bool KeepFill { get; init; }

    private bool NeedsDates { get; init; }

    private GapHandling Gaps { get; init; }

    public BandHints Hints =>
        new(new Dictionary<BandRole, int>(), Sensor, Wavelengths, Scale, Offset, role => role.Name);

    public FillChoice Fill => new(Nodata, KeepFill);

    private bool DescribesBands =>
        Sensor is not null || Wavelengths.Length > 0 || Scale is not null || Offset is not null;

    /// <summary>Gives the options for a tool that works along time, and so takes files without dates as dates.</summary>
    public ReadingOptions ForDates() => this with { NeedsDates = true };

    /// <summary>Gives the options for a tool that also masks the clouds of its dates, and deals with the gaps.</summary>
    public ReadingOptions ForClearSky() => this with { NeedsDates = true, Gaps = GapHandling.ByTheTool };

    /// <summary>Gives the options for a tool that masks the clouds itself, but may take files without dates as layers.</summary>
    public ReadingOptions MaskingClouds() => this with { Gaps = GapHandling.ByTheTool };

    /// <summary>Gives the options for a tool that needs every date of every pixel.</summary>
    public ReadingOptions FillingGaps() => this with { Gaps = GapHandling.Filled };

    /// <param name="numberedBands">The analyst has named these bands by their numbers.</param>
    /// <param name="features">The images are read for these features, if they come from a file.</param>
    public ImageReading For(string[] dates, int[] numberedBands, FeatureSet? features = null) =>
        new()
        {
            Hints = Hints,
            Fill = Fill,
            Dates = dates,
            Features = features,
            NeedsDates = NeedsDates,
            Gaps = features?.Reading.FillsGaps == true ? GapHandling.Filled : Gaps,
            KeepsOrder = numberedBands.Length > 0 || Wavelengths.Length > 0,
        };

    /// <summary>Opens one image. Several files may be given only as its bands or tiles.</summary>
    public ImageSeries OpenOne(Source[] sources, int[] numberedBands, Job job)
    {
        var series = ImageSeries.Open(sources, For(dates: [], numberedBands) with { IsOneImage = true }, job);
        if (series.Images.Count > 1)
        {
            string names = Phrase.Quoted(series.Images.Select(image => image.Source.Name));
            throw sources[0]
                .Fault(
                    $"{names} are different images, and neither the band files nor the tiles of one; give one of them, or join them with 'stack'."
                );
        }

        return series;
    }

    public void WarnThatProductsIgnoreIt(Job job)
    {
        if (DescribesBands || Nodata is not null)
        {
            job.Warn(
                "The product's metadata says what its bands are, so 'sensor', 'wavelengths', 'scale', 'offset' and 'nodata' were not used."
            );
        }
    }

    public void WarnThatTablesIgnoreIt(Job job)
    {
        if (DescribesBands)
        {
            job.Warn(
                "'sensor', 'wavelengths', 'scale' and 'offset' are not applied to a table here; give them when you define features on it."
            );
        }
    }
}
