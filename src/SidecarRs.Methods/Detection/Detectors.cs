using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Formulas;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Detection;

/// <param name="Values">There is one for each feature.</param>
public sealed record Target(string Name, double[] Values);

/// <summary>
/// Builds the detectors of <see cref="DetectorKind"/> as features, so that they are computed, fused and saved as any
/// other. A higher score is more like the target. With M standing for R, Σ or the identity, each is made of three
/// terms: the match xᵀM⁻¹d, the target's energy dᵀM⁻¹d and the pixel's squared distance xᵀM⁻¹x.
/// </summary>
public sealed class Detectors
{
    private const int UnwantedComponents = 3;
    private const double LeastEnergy = 1e-12;

    // The share of a target's length that must be left when the unwanted spectra are removed.
    private const double LeastResidual = 1e-6;

    private static readonly Formula Coherence = Formula.BuiltIn("match^2 / distance");
    private static readonly Formula Adjusted = Formula.BuiltIn("cem * (cem / distance)^2");
    private static readonly Formula Cosine = Formula.BuiltIn("match / sqrt(length)");

    private readonly DetectorKind kind;
    private readonly IReadOnlyList<Feature> inputs;
    private readonly Background background;

    // What is subtracted from pixels and targets: μ, or zero.
    private readonly double[] origin;

    // The Cholesky factor of M.
    private readonly double[] factor;
    private readonly Lazy<DistanceFeature> squaredDistance;

    public Detectors(DetectorKind kind, IReadOnlyList<Feature> inputs, Background background)
    {
        this.kind = kind;
        this.inputs = inputs;
        this.background = background;

        bool centred = kind is DetectorKind.Mf or DetectorKind.Ace or DetectorKind.Rx;
        origin = centred ? background.Mean : new double[inputs.Count];
        if (kind is DetectorKind.Sam or DetectorKind.Osp)
        {
            factor = Matrix<double>.Build.DenseIdentity(inputs.Count).ToRowMajorArray();
            Rank = inputs.Count;
        }
        else
        {
            (factor, Rank) = background.Factor(centred);
        }

        squaredDistance = new Lazy<DistanceFeature>(SquaredDistance);
    }

    /// <summary>How many of the features are independent in the background.</summary>
    public int Rank { get; }

    /// <summary>The spectra that OSP suppresses. By default they are the background's mean and its leading components.</summary>
    public IReadOnlyList<Target> Unwanted { get; init; } = [];

    /// <summary>RX, which needs no target.</summary>
    public Feature Anomaly => squaredDistance.Value with { Name = "anomaly" };

    public Feature For(Target target)
    {
        double[] spectrum = new double[inputs.Count];
        TensorPrimitives.Subtract(target.Values, origin, spectrum);

        // M⁻¹d.
        double[] filter = kind == DetectorKind.Osp ? WithoutUnwanted(spectrum) : [.. spectrum];
        Cholesky.Solve(factor, filter);

        double energy = TensorPrimitives.Dot<double>(filter, spectrum);
        if (double.IsNaN(energy) || energy <= LeastEnergy)
        {
            throw new InputException(
                InputRole.Targets,
                $"'{target.Name}' cannot be told from the background in these features; check the target, or add features."
            );
        }

        switch (kind)
        {
            case DetectorKind.Ace:
            case DetectorKind.Sam:
                var unitMatch = Match(target.Name, filter, Math.Sqrt(energy));
                var formula = kind == DetectorKind.Ace ? Coherence : Cosine;
                return new FormulaFeature(target.Name, formula, [unitMatch, squaredDistance.Value]);

            case DetectorKind.Asmf:
                var cem = Match(target.Name, filter, energy);
                var relativeDistance = new LinearFeature("relative distance", [squaredDistance.Value], [1 / energy], 0);
                return new FormulaFeature(target.Name, Adjusted, [cem, relativeDistance]);

            default:
                return Match(target.Name, filter, energy);
        }
    }

    /// <summary>(x − origin)ᵀ · filter / divisor.</summary>
    private LinearFeature Match(string name, double[] filter, double divisor)
    {
        double[] weights = Array.ConvertAll(filter, weight => weight / divisor);
        double constant = -TensorPrimitives.Dot<double>(filter, origin) / divisor;
        return new LinearFeature(name, inputs, weights, constant);
    }

    /// <summary>
    /// |L⁻¹(x − origin)|², worked out as |L⁻¹(x − μ) + L⁻¹(μ − origin)|². In single precision, whitening values that
    /// are not centred would drown the directions of small variance.
    /// </summary>
    private DistanceFeature SquaredDistance()
    {
        double[] whitening = Cholesky.Invert(factor, inputs.Count);

        // The mean is rounded as it will be when it is subtracted from pixels.
        double[] meanFromOrigin = [.. background.Mean.Select((mean, i) => (float)mean - origin[i])];
        double[] shift =
        [
            .. whitening.Chunk(inputs.Count).Select(row => TensorPrimitives.Dot<double>(row, meanFromOrigin)),
        ];
        return DistanceFeature.Of("squared distance", inputs, background.Mean, whitening, shift);
    }

    /// <summary>OSP's filter Pd / dᵀPd, with P = I − U·U⁺. Zero if the unwanted spectra U explain the target.</summary>
    private double[] WithoutUnwanted(double[] target)
    {
        var (scales, unwanted) = Unwanted.Count > 0 ? GivenSubspace() : BackgroundSubspace();
        var scaled = scales * Vector<double>.Build.Dense(target);
        var residual = scaled - (unwanted * (unwanted.PseudoInverse() * scaled));
        if (residual.L2Norm() > LeastResidual * scaled.L2Norm())
        {
            return [.. scales * residual / (residual * scaled)];
        }

        return new double[target.Length];
    }

    private (Matrix<double> Scales, Matrix<double> Columns) GivenSubspace()
    {
        var columns = Matrix<double>.Build.DenseOfColumnArrays(Unwanted.Select(spectrum => spectrum.Values));
        return (Matrix<double>.Build.DenseIdentity(inputs.Count), columns);
    }

    /// <summary>Features are scaled to unit variance here, since the components would else depend on their units.</summary>
    private (Matrix<double> Scales, Matrix<double> Columns) BackgroundSubspace()
    {
        var covariance = Matrix<double>.Build.DenseOfRowMajor(inputs.Count, inputs.Count, background.Covariance);
        var scales = Matrix<double>.Build.DenseOfDiagonalArray(Whitening.InverseRoots(covariance));
        var mean = scales * Vector<double>.Build.Dense(background.Mean);

        // One direction goes to the mean, and one must be left for the target.
        int componentCount = Math.Min(UnwantedComponents, inputs.Count - 2);
        var components = Whitening.Eigen(scales * covariance * scales).Vectors.EnumerateRows().Take(componentCount);
        return (scales, Matrix<double>.Build.DenseOfColumnVectors(components.Prepend(mean)));
    }
}
