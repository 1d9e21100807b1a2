using SidecarRs.Methods.Atmosphere;

namespace SidecarRs.Tools.Preparation.Radiometry;

/// <summary>The atmosphere that was removed. Each source is "given", "retrieved" or "assumed".</summary>
/// <param name="VegetationPixels">So many pixels in a sample of the scene gave the aerosol's thickness.</param>
internal record FoundAtmosphere(
    [property: Scalar("Aerosol optical thickness")] double Aot,
    string AotSource,
    int? VegetationPixels,
    [property: Scalar("Water vapour")] double WaterVapour,
    string WaterVapourSource,
    double WaterVapourAboveGround,
    double Ozone,
    string Aerosol,
    double Elevation,
    double SunZenith,
    double ViewZenith,
    double RelativeAzimuth
);

/// <summary>Takes each amount as the analyst gives it, or retrieves it from the image, or assumes it with a warning.</summary>
internal sealed class WeatherFinder
{
    private const string Given = "given";
    private const string Retrieved = "retrieved";
    private const string Assumed = "assumed";

    // This is the aerosol optical thickness of a clear day at sea level.
    private const double UsualAot = 0.15;
    private const double UsualWaterVapour = 2;
    private const double UsualOzone = 0.3;

    // Above this, the result depends much on the kind of aerosol.
    private const double ThickHaze = 0.6;

    private readonly ScenePixels scene;
    private readonly AtmosphereOptions options;
    private string aotSource = Given;
    private string waterSource = Given;
    private int? vegetationPixels;

    public WeatherFinder(ScenePixels scene, AtmosphereOptions options, Weather start, Job job)
    {
        this.scene = scene;
        this.options = options;

        // Each retrieval depends a little on the other's result.
        Weather = start;
        Weather = WithWaterVapour(job.Silent());
        Weather = WithAerosol(job);
        Weather = WithWaterVapour(job);
    }

    public Weather Weather { get; }

    /// <summary>What the analyst gave, and for the rest what is usual at this height.</summary>
    public static Weather Start(AtmosphereOptions options, double height)
    {
        double thinning = Math.Exp(-Math.Max(0, height) / Weather.ScaleHeight);
        double aot = options.Aot ?? Math.Round(UsualAot * thinning, 2);
        return new Weather(aot, options.WaterVapour ?? UsualWaterVapour, options.Ozone ?? UsualOzone, height);
    }

    public FoundAtmosphere Describe(ViewingGeometry geometry) =>
        new(
            Weather.Aot,
            aotSource,
            vegetationPixels,
            Weather.WaterVapour,
            waterSource,
            Math.Round(Weather.WaterVapourAboveGround, 3),
            Weather.Ozone,
            options.Aerosol.Choice().Value,
            Weather.Height,
            geometry.SunZenith,
            geometry.ViewZenith,
            geometry.RelativeAzimuth
        );

    private Weather WithAerosol(Job job)
    {
        if (options.Aot is not null)
        {
            return Weather;
        }

        var found = AerosolRetrieval.FromVegetation(scene, Weather);
        vegetationPixels = found?.Pixels;
        aotSource = found is null ? Assumed : Retrieved;
        double aot = Math.Round(
            AerosolRetrieval.LimitedByDarkGround(scene, Weather with { Aot = found?.Aot ?? Weather.Aot }),
            3
        );
        if (found is null)
        {
            job.Guess(
                $"An aerosol optical thickness of {aot:0.00} was assumed, since retrieving it needs dense dark vegetation and bands in the red, the near infrared and at 2.2 µm; give 'aot' if you know it."
            );
        }
        else if (aot > ThickHaze)
        {
            job.Warn(
                $"The aerosol's optical thickness came out at {aot:0.00}, which is thick haze, smoke or thin cloud; the visible bands are then uncertain. Mask the clouds, and check 'aerosol' and 'offset'."
            );
        }

        return Weather with
        {
            Aot = aot,
        };
    }

    private Weather WithWaterVapour(Job job)
    {
        if (options.WaterVapour is not null)
        {
            return Weather;
        }

        double? found = WaterVapourRetrieval.Retrieve(scene, Weather);
        if (found is > WaterVapourRetrieval.Driest and < WaterVapourRetrieval.Wettest)
        {
            waterSource = Retrieved;
            return Weather with { WaterVapour = Math.Round(found.Value, 3) };
        }

        waterSource = Assumed;
        string cause = found is null
            ? "retrieving it needs bright ground and a band at 940 or 1,130 nm; give 'water-vapour' if you know it"
            : "no amount explains the band at 940 or 1,130 nm; check that the bands have the right wavelengths, and that the image is not corrected already";
        job.Guess($"Water vapour of {UsualWaterVapour} g/cm² was assumed, since {cause}.");
        return Weather with { WaterVapour = UsualWaterVapour };
    }
}
