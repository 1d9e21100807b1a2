using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Atmosphere;

namespace SidecarRs.Tools.Preparation.Radiometry;

internal enum QuantityChoice
{
    [Choice("auto", "As the metadata says")]
    AsStated = Quantity.Unknown,

    [Choice("radiance", "Radiance in W/(m² sr µm)")]
    Radiance = Quantity.Radiance,

    [Choice("toa", "Reflectance at the top of the atmosphere")]
    TopOfAtmosphere = Quantity.TopReflectance,
}

/// <summary>What the analyst can say of a scene's atmosphere and geometry. The rest comes from the metadata or the image.</summary>
internal sealed record AtmosphereOptions
{
    // The sun's angle differs by at most so many degrees between a scene's centre and anywhere in it.
    private const double LargestUsualDifference = 3;

    [Parameter("What the values are", "Needed for an image that does not come with its product's metadata.")]
    public QuantityChoice Quantity { get; init; }

    [Parameter(
        "Ground height (m)",
        "The scene's mean height above the sea. Without it, an elevation model or a height in the metadata, sea level is assumed.",
        Minimum = BandCorrection.LowestGround,
        Maximum = BandCorrection.HighestGround
    )]
    public double? Elevation { get; init; }

    [Parameter(
        "Elevation model",
        "Heights in metres, in any CRS. Each pixel then gets the air that lies above it.",
        Kind = Kind.Raster
    )]
    public Source? Dem { get; init; }

    [Parameter("Kind of aerosol", "Continental suits most land. Urban aerosol is sooty, and absorbs much.")]
    public AerosolModel Aerosol { get; init; }

    [Parameter(
        "Aerosol optical thickness",
        "At 550 nm, above the ground: 0.05 is very clear and 0.5 hazy. By default it is retrieved from dark vegetation.",
        Advanced = true,
        Minimum = 0,
        Maximum = 3
    )]
    public double? Aot { get; init; }

    [Parameter(
        "Water vapour (g/cm²)",
        "The column down to sea level, as 6S counts it: multiply one that was measured at 1,000 m by 1.6, and at 2,000 m by 2.6. By default it is retrieved from the bands at 940 or 1,130 nm.",
        Advanced = true,
        Minimum = 0,
        Maximum = 10
    )]
    public double? WaterVapour { get; init; }

    [Parameter(
        "Ozone (atm-cm)",
        "By default 0.3, which is 300 Dobson units.",
        Advanced = true,
        Minimum = 0,
        Maximum = 1
    )]
    public double? Ozone { get; init; }

    [Parameter(
        "Sun zenith angle",
        "In degrees: 90 less the sun's elevation. By default from the metadata.",
        Advanced = true,
        Minimum = 0,
        Maximum = ViewingGeometry.LargestSunZenith
    )]
    public double? SunZenith { get; init; }

    [Parameter(
        "View zenith angle",
        "In degrees: 0 is straight down. By default from the metadata.",
        Advanced = true,
        Minimum = 0,
        Maximum = ViewingGeometry.LargestViewZenith
    )]
    public double? ViewZenith { get; init; }

    [Parameter(
        "Relative azimuth",
        "The sensor's azimuth less the sun's, in degrees, both as seen from the ground: 0 where the sensor has the sun behind it.",
        Advanced = true,
        Minimum = -360,
        Maximum = 360
    )]
    public double? RelativeAzimuth { get; init; }

    public double SunZenithOf(Acquisition recorded)
    {
        double zenith = SunZenith
            ?? (90 - recorded.Sun?.Elevation)
            ?? throw new InputException(
                "sun-zenith",
                "the image does not record the sun's position; give 90 less its elevation in degrees, or the product with its metadata."
            );
        if (zenith is < 0 or > ViewingGeometry.LargestSunZenith)
        {
            throw new InputException(
                "sun-zenith",
                $"the metadata gives {zenith:0.#}°, and the atmosphere can be corrected from 0 to {ViewingGeometry.LargestSunZenith}°; use a scene with a higher sun."
            );
        }

        return zenith;
    }

    public ViewingGeometry GeometryOf(Acquisition recorded, Job job)
    {
        double sunZenith = SunZenithOf(recorded);
        if (recorded.Sun is { } sun && Math.Abs(90 - sun.Elevation - sunZenith) > LargestUsualDifference)
        {
            job.Warn(
                $"'sun-zenith' is {sunZenith:0.#}°, but the metadata gives {90 - sun.Elevation:0.#}°; check that it is not the sun's elevation."
            );
        }

        double viewZenith = ViewZenithOf(recorded, job);
        if (RelativeAzimuth is not null && ViewZenith is null && recorded.View?.Swath is not null)
        {
            job.Warn(
                $"With 'relative-azimuth', every pixel is taken as seen {viewZenith:0.#}° from the zenith; leave it out, so that each gets its own view."
            );
        }

        double? ofMetadata = recorded.View is { Zenith: > 0 } view ? view.Azimuth - recorded.Sun?.Azimuth : null;
        double? azimuth = RelativeAzimuth ?? ofMetadata;
        if (azimuth is null && viewZenith > 0 && sunZenith > 0)
        {
            throw new InputException(
                "relative-azimuth",
                "a slanting view needs it, and the image does not record it; give the sensor's azimuth less the sun's, in degrees."
            );
        }

        return new ViewingGeometry(sunZenith, viewZenith, azimuth ?? 0)
        {
            AcrossTrack = SwathOf(recorded)?.Azimuth - recorded.Sun?.Azimuth,
        };
    }

    /// <summary>A view that the analyst gives holds for every pixel.</summary>
    public Swath? SwathOf(Acquisition recorded) =>
        ViewZenith is null && RelativeAzimuth is null && recorded.Sun is not null ? recorded.View?.Swath : null;

    private double ViewZenithOf(Acquisition recorded, Job job)
    {
        double? zenith = ViewZenith ?? recorded.View?.Zenith;
        if (zenith is < 0 or > ViewingGeometry.LargestViewZenith)
        {
            throw new InputException(
                "view-zenith",
                $"the metadata gives {zenith:0.#}°; give one from 0 to {ViewingGeometry.LargestViewZenith}."
            );
        }

        if (zenith is null)
        {
            job.Guess(
                "The sensor was taken to look straight down; if it did not, give 'view-zenith' and 'relative-azimuth'."
            );
        }

        return zenith ?? 0;
    }
}
