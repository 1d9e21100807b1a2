using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>
/// The aerosol's optical thickness from dense dark vegetation (Kaufman et al. 1997). Haze hardly touches 2.2 µm, and such
/// vegetation reflects half as much as there in the red, and a quarter in the blue.
/// </summary>
public static class AerosolRetrieval
{
    public const double ThickestRetrieved = 1.5;

    private const float RedShare = 0.5f;
    private const float BlueShare = 0.25f;

    // The USGS's processor for TM and ETM+, LEDAPS, takes this share, and only the darker vegetation (Masek et al. 2006).
    private const float ThematicMapperBlueShare = 0.33f;

    // Ground with a lower reflectance at 2.2 µm is water or shadow.
    private const float DarkestVegetation = 0.01f;
    private const float BrightestVegetation = 0.1f;

    // The NDVI would sink with the very haze that is sought, so green is told by the near infrared alone.
    private const float LeastInfrared = 0.15f;
    private const float LeastInfraredRatio = 3;

    private const int FewestPixels = 30;

    // The darkest pixels of a scene may be faulty; this share of them may end below zero.
    private const double ShareBelowZero = 0.01;

    /// <summary>Finds the optical thickness from dark vegetation. It gives null without the bands, or with too little such vegetation.</summary>
    /// <returns>The thickness, and how many pixels gave it.</returns>
    public static (double Aot, int Pixels)? FromVegetation(ScenePixels scene, Weather start)
    {
        if (
            BandFor(scene, BandRole.Red) is not int red
            || BandFor(scene, BandRole.Nir) is not int nir
            || BandFor(scene, BandRole.Swir2) is not int swir
        )
        {
            return null;
        }

        float[] infrared = scene.Surface(nir, start);
        float[] shortwave = scene.Surface(swir, start);
        var vegetation = scene.Where(pixel =>
            shortwave[pixel] is > DarkestVegetation and < BrightestVegetation
            && infrared[pixel] > Math.Max(LeastInfrared, LeastInfraredRatio * shortwave[pixel])
            && float.IsFinite(scene.Top[red][pixel])
        );
        if (vegetation.Count < FewestPixels)
        {
            return null;
        }

        bool isThematicMapper = scene.Bands[red].Sensor == Sensor.Tm || scene.Bands[red].Sensor == Sensor.Etm;
        vegetation = isThematicMapper ? Darker(vegetation, red, start) : vegetation;
        float blueShare = isThematicMapper ? ThematicMapperBlueShare : BlueShare;
        int? blue = BandFor(vegetation, BandRole.Blue);
        double HazeLeft(double aot)
        {
            var weather = start with { Aot = aot };
            float[] reference = vegetation.Surface(swir, weather);
            double Excess(int band, float share)
            {
                float[] surface = vegetation.Surface(band, weather);
                return vegetation.MedianOf(pixel => surface[pixel] - (share * reference[pixel]));
            }

            return Excess(red, RedShare) + (blue is null ? 0 : Excess(blue.Value, blueShare));
        }

        return (ScenePixels.ZeroOf(HazeLeft, 0, ThickestRetrieved), vegetation.Count);
    }

    /// <summary>The weather's thickness or, if that would take the darkest ground below zero, the most that does not.</summary>
    public static double LimitedByDarkGround(ScenePixels scene, Weather weather)
    {
        BandRole[] roles = [BandRole.Blue, BandRole.Green, BandRole.Red];
        int[] visible = [.. roles.Select(role => BandFor(scene, role)).OfType<int>()];
        if (visible.Length == 0)
        {
            return weather.Aot;
        }

        double Darkest(double aot) =>
            visible.Min(band => new Quantiles(scene.Surface(band, weather with { Aot = aot }))[ShareBelowZero]);

        return ScenePixels.ZeroOf(Darkest, 0, weather.Aot);
    }

    /// <summary>The darkest 20% in the red may be shadow, and the brightest 50% may hold soil or cloud (Remer et al. 2005).</summary>
    private static ScenePixels Darker(ScenePixels vegetation, int red, Weather weather)
    {
        float[] reds = vegetation.Surface(red, weather);
        var quantiles = new Quantiles(reds);
        var (darkest, brightest) = (quantiles[0.2], quantiles[0.5]);
        return vegetation.Where(pixel => reds[pixel] >= darkest && reds[pixel] <= brightest);
    }

    private static int? BandFor(ScenePixels scene, BandRole role) =>
        scene.BandNear(role.Centre, role.Shortest, role.Longest);
}
