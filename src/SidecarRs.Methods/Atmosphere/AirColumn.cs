using MathNet.Numerics.RootFinding;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>
/// The molecules and aerosols above the ground at one wavelength, in layers of equal optical depth. As in 6S, they thin
/// out upwards with scale heights of 8 and 2 km. Depths are without the aerosol's forward peak.
/// </summary>
internal sealed class AirColumn
{
    private const double ThickestLayer = 0.025;
    private const int FewestLayers = 8;
    private const int MostLayers = 80;

    // 8 km over 2 km: where a share x of the molecules lies above, x⁴ of the aerosol does.
    private const int RatioOfScaleHeights = 4;

    /// <param name="aot">The aerosol's optical thickness above the ground, at 550 nm.</param>
    /// <param name="height">This is the height of the ground, in metres.</param>
    public AirColumn(Aerosol aerosol, double aot, double height)
    {
        Phase = aerosol.Phase;
        double peak = aerosol.Albedo * Phase.ForwardShare;
        double aerosolDepth = aot * aerosol.Extinction * (1 - peak);
        double aerosolAlbedo = (aerosol.Albedo - peak) / (1 - peak);
        double molecularDepth = RayleighDepth(aerosol.Wavelength) * RelativePressure(height);

        Depth = molecularDepth + aerosolDepth;
        Layers = Math.Clamp((int)Math.Ceiling(Depth / ThickestLayer), FewestLayers, MostLayers);
        ByMolecules = new double[Layers + 1];
        ByAerosol = new double[Layers + 1];
        for (int level = 0; level <= Layers; level++)
        {
            // A level stands for half a layer on either side. At the very top there are only molecules, however few.
            double above = Math.Max(0, DepthAt(level) - (DepthAt(1) / 2));
            double below = Math.Min(Depth, DepthAt(level) + (DepthAt(1) / 2));
            ByMolecules[level] = molecularDepth * (AirAbove(below) - AirAbove(above)) / (below - above);
            ByAerosol[level] = (1 - ByMolecules[level]) * aerosolAlbedo;
        }

        // The share of the molecules that lies above an optical depth.
        double AirAbove(double depth)
        {
            double Excess(double share) =>
                (molecularDepth * share) + (aerosolDepth * Math.Pow(share, RatioOfScaleHeights)) - depth;

            return Bisection.FindRoot(Excess, -1e-9, 1.01, accuracy: 1e-9);
        }
    }

    public PhaseFunction Phase { get; }

    public double Depth { get; }

    /// <summary>Their borders are the levels, from 0 at the top to this number at the ground.</summary>
    public int Layers { get; }

    /// <summary>The share of the extinction that is scattering by molecules, at each level.</summary>
    public double[] ByMolecules { get; }

    public double[] ByAerosol { get; }

    public double DepthAt(int level) => Depth * level / Layers;

    // Hansen and Travis 1974, for the pressure at sea level.
    private static double RayleighDepth(double nanometres)
    {
        double inverseSquare = Math.Pow(1000 / nanometres, 2);
        double dispersion = 1 + (0.0113 * inverseSquare) + (0.00013 * inverseSquare * inverseSquare);
        return 0.008569 * inverseSquare * inverseSquare * dispersion;
    }

    // The barometric formula of the standard atmosphere.
    private static double RelativePressure(double height) => Math.Pow(1 - (2.25577e-5 * height), 5.25588);
}
