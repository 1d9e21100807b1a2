namespace SidecarRs.Methods.Atmosphere;

/// <summary>
/// The water vapour that leaves neither a dip nor a peak in the ground's spectra at 940 and 1,130 nm, against a line
/// between the clear bands on either side (after Schläpfer et al. 1998). With a clear band on one side only, as in
/// Sentinel-2, the ground is taken to be as bright as there.
/// </summary>
public static class WaterVapourRetrieval
{
    /// <summary>Water vapour is measured in g/cm², down to sea level.</summary>
    public const double Driest = 0.02;

    public const double Wettest = 12;

    // Over darker ground, most of the signal is haze. Brighter ground is cloud or snow.
    private const float DarkestGround = 0.1f;
    private const float BrightestGround = 0.6f;

    private const int FewestPixels = 30;

    // The absorbing bands end short of 970 and 1,200 nm, where the water in leaves absorbs.
    private static readonly Dip[] Dips =
    [
        new(925, 955, Before: 865, After: 1040),
        new(1115, 1145, Before: 1040, After: 1240),
    ];

    /// <summary>Finds the water vapour. It gives null without the bands, or with too little bright ground.</summary>
    public static double? Retrieve(ScenePixels scene, Weather start)
    {
        Triplet[] triplets = [.. Dips.SelectMany(dip => dip.BandsIn(scene))];
        if (triplets.Length == 0)
        {
            return null;
        }

        float[] clear = scene.Surface(triplets[0].Before, start);
        var land = scene.Where(pixel =>
            clear[pixel] is > DarkestGround and < BrightestGround
            && float.IsFinite(scene.Top[triplets[0].Absorbing][pixel])
        );
        if (land.Count < FewestPixels)
        {
            return null;
        }

        double DipLeft(double waterVapour)
        {
            var weather = start with { WaterVapour = waterVapour };
            return triplets.Average(triplet => triplet.Depth(land, weather));
        }

        return ScenePixels.ZeroOf(DipLeft, Driest, Wettest);
    }

    /// <summary>The range of the absorbing bands, and where the air is clear on either side, in nanometres.</summary>
    private sealed record Dip(double From, double To, double Before, double After)
    {
        private const double Tolerance = 35;

        public IEnumerable<Triplet> BandsIn(ScenePixels scene)
        {
            int? Near(double wavelength) => scene.BandNear(wavelength, wavelength - Tolerance, wavelength + Tolerance);

            if (Near(Before) is not int before)
            {
                return [];
            }

            int after = Near(After) ?? before;
            return scene.BandsWithin(From, To).Select(absorbing => new Triplet(before, absorbing, after));
        }
    }

    private sealed record Triplet(int Before, int Absorbing, int After)
    {
        /// <summary>The ground is darker by this share in the absorbing band than on the line between the other bands.</summary>
        public double Depth(ScenePixels land, Weather weather)
        {
            double span = land.Bands[After].Centre - land.Bands[Before].Centre;
            float share = span > 0 ? (float)((land.Bands[Absorbing].Centre - land.Bands[Before].Centre) / span) : 0;
            float[] before = land.Surface(Before, weather);
            float[] absorbing = land.Surface(Absorbing, weather);
            float[] after = land.Surface(After, weather);
            return land.MedianOf(pixel => 1 - (absorbing[pixel] / float.Lerp(before[pixel], after[pixel], share)));
        }
    }
}
