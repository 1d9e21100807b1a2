namespace SidecarRs.Methods.Atmosphere;

/// <summary>What gases absorb, from 6S's band models for the US standard atmosphere of 1962.</summary>
internal static class Gases
{
    // These heights are in metres.
    private static readonly double[] Heights = [0, 2500, 5000];

    private static readonly EmbeddedTable Table = new("gases");
    private static readonly double[] OzoneCoefficients = Table.Column("ozone");
    private static readonly Absorber Water = new("water");

    // Oxygen, carbon dioxide, methane, nitrous oxide and carbon monoxide, whose shares of the air do not vary.
    private static readonly Absorber Mixed = new("mixed");

    /// <summary>The sun's irradiance above the atmosphere at 1 AU, in W/(m² µm), for each step of <see cref="BandResponse"/>.</summary>
    public static double[] SolarIrradiance { get; } = Table.Column("irradiance");

    /// <param name="amount">The column down to sea level times the air mass, in g/cm².</param>
    public static double ThroughWater(int step, double amount, double height) =>
        amount > 0 ? Math.Exp(-Water.Depth(step, amount, height)) : 1;

    /// <param name="ozone">The upright column, in atm-cm.</param>
    public static double ThroughDryAir(int step, double airMass, double ozone, double height) =>
        Math.Exp(-Mixed.Depth(step, airMass, height) - (OzoneCoefficients[step] * ozone * airMass));

    /// <summary>One absorbing gas. Its lines saturate, so its optical depth grows more slowly than its amount.</summary>
    private sealed class Absorber(string name)
    {
        private readonly (double[] Amounts, double[][] Depths)[] byHeight = Array.ConvertAll(Heights, height =>
            Table.Series($"{name} {height}")
        );

        public double Depth(int step, double amount, double height)
        {
            var amounts = Bracket.OfLogarithm(byHeight[0].Amounts, amount);
            var heights = Bracket.Of(Heights, height);
            double below = amounts.Geometric(byHeight[heights.Lower].Depths[step]);
            double above = amounts.Geometric(byHeight[heights.Lower + 1].Depths[step]);
            return heights.Geometric(below, above);
        }
    }
}
