using System.Numerics.Tensors;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>
/// How a column scatters the part of the light that varies with the azimuth φ as cos mφ. Light at a level is a vector:
/// the Stokes parameter I in every stream, then Q, then U. Molecules polarise; aerosols are taken not to.
/// </summary>
/// <remarks>
/// By the addition theorem, each degree of a phase function scatters from direction μ′ to μ as the product of one shape
/// at μ′ and at μ. That holds for Rayleigh's matrix too, with the generalised spherical functions of Siewert 1982.
/// </remarks>
internal sealed class FourierMode
{
    // Air's molecules are not quite round: Δ = (1 − δ)/(1 + δ/2), with a depolarisation δ of 0.0279.
    private const double RayleighShare = (1 - 0.0279) / (1 + (0.0279 / 2));

    private const int StokesParameters = 3;
    private const int HighestRayleighOrder = 2;

    private readonly List<Term> terms = [];
    private readonly int order;
    private readonly Streams streams;

    public FourierMode(int order, AirColumn column, Streams streams, double sunCosine)
    {
        this.order = order;
        this.streams = streams;
        Length = streams.Cosines.Length * (order <= HighestRayleighOrder ? StokesParameters : 1);
        if (order == 0)
        {
            Add(1, column.ByMolecules, [.. streams.Cosines.Select(_ => 1.0)], atSun: 1);
        }

        if (order <= HighestRayleighOrder)
        {
            double[][] byStream = Array.ConvertAll(streams.Cosines, RayleighShape);
            var stokes = Enumerable.Range(0, StokesParameters);
            double[] shape = [.. stokes.SelectMany(parameter => byStream.Select(values => values[parameter]))];
            Add(RayleighShare, column.ByMolecules, shape, RayleighShape(-sunCosine)[0]);
        }

        double[] coefficients = column.Phase.Coefficients;
        int highest = coefficients.Length - 1;
        double[][] functions = Array.ConvertAll(streams.Cosines, cosine => Legendre.Functions(order, highest, cosine));
        double[] atSun = Legendre.Functions(order, highest, -sunCosine);
        for (int degree = order; degree <= highest; degree++)
        {
            double[] shape = Array.ConvertAll(functions, values => values[degree]);
            Add(coefficients[degree], column.ByAerosol, shape, atSun[degree]);
        }
    }

    /// <summary>The length of the vector of light at a level.</summary>
    public int Length { get; }

    /// <summary>Rayleigh's phase function, with a mean of 1.</summary>
    public static double RayleighPhase(double cosine) => 1 + (RayleighShare * ((3 * cosine * cosine) - 1) / 4);

    /// <summary>What is scattered into each stream at a level, for each unit of optical depth.</summary>
    public double[] Scatter(double[] light, int level) =>
        Sum(level, term => TensorPrimitives.Dot<double>(term.WeightedShape, light.AsSpan(0, term.Shape.Length)) / 2);

    /// <summary>The same of the sun's direct beam.</summary>
    /// <param name="beam">This is the beam's irradiance over π, across the beam.</param>
    public double[] ScatterSunlight(double beam, int level) => Sum(level, term => term.AtSun * beam / 4);

    private double[] Sum(int level, Func<Term, double> received)
    {
        double[] source = new double[Length];
        foreach (var term in terms)
        {
            var reached = source.AsSpan(0, term.Shape.Length);
            double strength = term.Coefficient * term.ShareByLevel[level] * received(term);
            TensorPrimitives.MultiplyAdd(term.Shape, strength, reached, reached);
        }

        return source;
    }

    private void Add(double coefficient, double[] shareByLevel, double[] shape, double atSun)
    {
        double[] weights = streams.Weights;
        double[] weighted = [.. shape.Select((value, index) => value * weights[index % weights.Length])];
        terms.Add(new Term(coefficient, shareByLevel, shape, weighted, atSun));
    }

    /// <summary>Gives the shape of Rayleigh scattering for I, Q and U.</summary>
    private double[] RayleighShape(double cosine)
    {
        double square = cosine * cosine;
        double sine = Math.Sqrt(1 - square);
        double root3 = Math.Sqrt(3);
        return order switch
        {
            0 => [((3 * square) - 1) / Math.Sqrt(8), -3 * (1 - square) / Math.Sqrt(8), 0],
            1 => [root3 / 2 * cosine * sine, root3 / 2 * cosine * sine, -root3 / 2 * sine],
            _ => [root3 / 4 * (1 - square), -root3 / 4 * (1 + square), root3 / 2 * cosine],
        };
    }

    private sealed record Term(
        double Coefficient,
        double[] ShareByLevel,
        double[] Shape,
        double[] WeightedShape,
        double AtSun
    );
}
