using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>Pixels from all over a scene, from which its weather is retrieved.</summary>
/// <param name="Top">These are each band's reflectances at the top of the atmosphere.</param>
/// <param name="Heights">These are the pixels' heights in metres. There are none if all are at one height.</param>
/// <param name="Turns">Each pixel's view is turned by so many degrees from the sky's. There are none if all have one view.</param>
public sealed record ScenePixels(Sky Sky, BandResponse[] Bands, float[][] Top, float[] Heights, float[] Turns)
{
    // More would change no median.
    private const int MostChosen = 4000;

    public int Count => Top[0].Length;

    /// <summary>The reflectances of the ground in one band, under this weather.</summary>
    public float[] Surface(int band, Weather weather)
    {
        float[] values = [.. Top[band]];
        new BandCorrection(Sky, Bands[band], weather).Apply(values, Heights, Turns);
        return values;
    }

    /// <summary>Keeps the pixels that pass a test, by default some thousands of them.</summary>
    public ScenePixels Where(Func<int, bool> isChosen, int most = MostChosen)
    {
        int[] chosen = Enumerable.Range(0, Count).Where(isChosen).ToArray().Spread(most);
        return this with
        {
            Top = Array.ConvertAll(Top, values => values.Gather(chosen)),
            Heights = Heights.Length == 0 ? [] : Heights.Gather(chosen),
            Turns = Turns.Length == 0 ? [] : Turns.Gather(chosen),
        };
    }

    /// <summary>The band nearest to a wavelength among those within a range; null if there is none.</summary>
    internal int? BandNear(double wavelength, double shortest, double longest) =>
        BandsWithin(shortest, longest).Cast<int?>().MinBy(band => Math.Abs(Bands[band!.Value].Centre - wavelength));

    /// <summary>Lists the bands in this range that hold data.</summary>
    internal IEnumerable<int> BandsWithin(double shortest, double longest) =>
        Enumerable
            .Range(0, Bands.Length)
            .Where(band => Bands[band].Centre >= shortest && Bands[band].Centre <= longest)
            .Where(band => Top[band].Any(value => value > 0));

    internal double MedianOf(Func<int, float> valueAt) =>
        Enumerable.Range(0, Count).Select(valueAt).Where(float.IsFinite).Median();

    /// <summary>Finds where a falling function passes zero between two bounds. It gives a bound itself if the function does not.</summary>
    internal static double ZeroOf(Func<double, double> falling, double lowest, double highest)
    {
        const double Accuracy = 1e-4;
        if (!(falling(lowest) > 0))
        {
            return lowest;
        }

        return falling(highest) < 0 ? Brent.FindRoot(falling, lowest, highest, Accuracy) : highest;
    }
}
