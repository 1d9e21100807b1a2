using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>
/// Refines the stripes in the scene's leading components, where the scene hides them in a column's mean. The method is
/// our own. On even ground, two pixels side by side differ by little but their columns' stripes. So the stripes are
/// fitted to such differences by weighted least squares, and a pair weighs more the more alike it is for its kind of
/// land cover.
/// </summary>
internal sealed class NeighbourFit
{
    private const int MostComponents = 20;

    // A cluster needs this many for its covariance.
    private const int FewestPairsPerComponent = 4;

    private const int Reweightings = 6;

    // The Student distribution has so many for each dimension. So few give it heavy tails, yet bound the weight of two equal pixels.
    private const float DegreesOfFreedom = 0.1f;

    // Added to the variance of the differences, in units of a stripe's. Without it, dark water is so even that a slight
    // error in the stripes' response outweighs all other land cover.
    private const double LeastVariance = 0.3;

    // Pairs above each other see much the same ground, so each counts as half an observation.
    private const double ObservationsPerPair = 0.5;

    private readonly StripeResponse response;

    // There is one for each band.
    private readonly double[] stripeSizes;

    // It has one row for each component, for bands in units of their stripe size. A stripe has unit variance in each component.
    private readonly Matrix<double> components;

    public NeighbourFit(SceneComponents scene, StripeResponse response)
    {
        this.response = response;
        stripeSizes = scene.StripeSizes;
        components = scene.Vectors.SubMatrix(0, Math.Min(MostComponents, BandCount), 0, BandCount);
    }

    private int BandCount => stripeSizes.Length;

    private int ComponentCount => components.RowCount;

    /// <summary>A better estimate of the stripes, per band and column.</summary>
    /// <param name="destriped">The sample with <paramref name="stripes"/> removed.</param>
    public double[][] Refine(ColumnSample destriped, double[][] stripes, Job job)
    {
        var plan = job.Plan();
        var projecting = plan.Add(3);
        var weighing = plan.Add(7);

        float[][] scores = projecting.Begin().Map(ComponentCount, component => ScoresOf(destriped, component));
        int[][] clusters = PixelPairs.Cluster(scores, destriped.Width, FewestPairsPerComponent * ComponentCount);
        var equations = weighing
            .Begin()
            .Map(clusters.Length, cluster => EquationsOf(clusters[cluster], destriped, scores, job.Cancellation));

        var removed = ToComponents(stripes, destriped.Width);
        var remaining = SolveRemainingStripes(equations, removed);
        return AddToBands(stripes, remaining);
    }

    private float[] ScoresOf(ColumnSample sample, int component)
    {
        double[] weights = [.. components.Row(component).Zip(stripeSizes, (loading, size) => loading / size)];
        return WeightedSum.Of(sample.Bands, weights);
    }

    /// <summary>Per component and column, the stripes as they would be at each band's mean value.</summary>
    private Matrix<double> ToComponents(double[][] stripes, int width)
    {
        double Scaled(int band, int column) =>
            stripes[band][column] / response.StrengthInColumn(band, column) / stripeSizes[band];
        return components * Matrix<double>.Build.Dense(BandCount, width, Scaled);
    }

    /// <summary>Turns further stripes back from components into bands, and adds them to a copy of these.</summary>
    private double[][] AddToBands(double[][] stripes, Matrix<double> furtherInComponents)
    {
        var further = components.TransposeThisAndMultiply(furtherInComponents);
        double[][] sums = new double[BandCount][];
        for (int band = 0; band < BandCount; band++)
        {
            sums[band] = [.. stripes[band]];
            for (int column = 0; column < sums[band].Length; column++)
            {
                double strength = response.StrengthInColumn(band, column);
                sums[band][column] += further[band, column] * stripeSizes[band] * strength;
            }
        }

        return sums;
    }

    private NormalEquations EquationsOf(
        int[] pairs,
        ColumnSample sample,
        float[][] scores,
        CancellationToken cancellation
    )
    {
        float[][] differences = Array.ConvertAll(scores, component => PixelPairs.Differences(component, pairs));
        var (weights, whitening) = FitStudentDistribution(differences, cancellation);

        // These lead from a step in the stripes to the whitened difference that it causes in this cluster.
        double[] strengths = StripeStrengths(sample, pairs, weights);
        var atStrength = components.MapIndexed((_, band, loading) => loading * strengths[band]);
        var design = whitening * atStrength.TransposeAndMultiply(components);

        double[] observations = new double[sample.Width];
        var summedDifferences = Matrix<double>.Build.Dense(ComponentCount, sample.Width);
        foreach (var (pair, leftPixel) in pairs.Index())
        {
            int column = leftPixel % sample.Width;
            double weight = ObservationsPerPair * weights[pair];
            observations[column] += weight;
            for (int component = 0; component < ComponentCount; component++)
            {
                summedDifferences[component, column] += weight * differences[component][pair];
            }
        }

        var precision = design.TransposeThisAndMultiply(design);
        var rightHandSides = design.TransposeThisAndMultiply(whitening * summedDifferences);
        return new NormalEquations(precision, observations, rightHandSides);
    }

    /// <summary>
    /// Fits a multivariate Student distribution about zero by iterative reweighting. With ν degrees of freedom in p
    /// dimensions, a pair at the Mahalanobis distance d has the weight (ν + p)/(ν + d²).
    /// </summary>
    /// <returns>The pairs' weights, and the matrix that whitens their differences.</returns>
    private (float[] Weights, Matrix<double> Whitening) FitStudentDistribution(
        float[][] differences,
        CancellationToken cancellation
    )
    {
        float[] weights = new float[differences[0].Length];
        Array.Fill(weights, 1f);
        var identity = Matrix<double>.Build.DenseIdentity(ComponentCount);
        var whitening = identity;
        for (int round = 0; round < Reweightings; round++)
        {
            var scatter = Scatter.Of(differences, weights, cancellation);
            var mean = Vector<double>.Build.Dense(scatter.Mean);
            double meanWeight = scatter.Weight / weights.Length;
            var scaleMatrix = (scatter.Covariance + mean.OuterProduct(mean)) * meanWeight;
            whitening = Whitening.Of(scaleMatrix + (LeastVariance * identity), [])!;

            float[] squaredDistances = SquaredLengths(differences, whitening);
            int dimensions = whitening.RowCount;
            for (int pair = 0; pair < weights.Length; pair++)
            {
                weights[pair] = (1 + DegreesOfFreedom) / (DegreesOfFreedom + (squaredDistances[pair] / dimensions));
            }
        }

        return (weights, whitening);
    }

    private static float[] SquaredLengths(float[][] differences, Matrix<double> whitening)
    {
        float[] sums = new float[differences[0].Length];
        foreach (double[] row in whitening.ToRowArrays())
        {
            float[] whitened = WeightedSum.Of(differences, row);
            TensorPrimitives.MultiplyAdd(whitened, whitened, sums, sums);
        }

        return sums;
    }

    /// <summary>Per band, how strong stripes are at the weighted mean value of these pairs.</summary>
    private double[] StripeStrengths(ColumnSample sample, int[] pairs, float[] weights)
    {
        double totalWeight = TensorPrimitives.Sum<float>(weights);
        double[] strengths = new double[BandCount];
        for (int band = 0; band < BandCount; band++)
        {
            float[] values = sample.Bands[band];
            double sum = 0;
            for (int pair = 0; pair < pairs.Length; pair++)
            {
                int left = pairs[pair];
                sum += (double)weights[pair] * (values[left] + values[left + 1]);
            }

            strengths[band] = response.StrengthAt(band, sum / (2 * totalWeight));
        }

        return strengths;
    }

    /// <summary>
    /// The likeliest stripes that remain, per component and column. A column's whole stripe, removed and remaining, has
    /// a standard normal prior, and the pairs observe the step in the remaining stripe from one column to the next.
    /// That makes the normal equations block-tridiagonal, so one sweep each way solves them (the Thomas algorithm).
    /// </summary>
    private Matrix<double> SolveRemainingStripes(NormalEquations[] clusters, Matrix<double> removed)
    {
        int width = removed.ColumnCount;
        var identity = Matrix<double>.Build.DenseIdentity(ComponentCount);
        var remaining = Matrix<double>.Build.Dense(ComponentCount, width);
        var dependenceOnNext = new Matrix<double>[width];

        // What the prior and the columns to the left say of the present column: a precision, and that times a mean.
        var precision = identity;
        var weightedMean = -removed.Column(0);
        for (int column = 0; column < width; column++)
        {
            var (stepPrecision, weightedStep) = StepToNextColumn(clusters, column);
            var factors = (precision + stepPrecision).LU();
            dependenceOnNext[column] = factors.Solve(stepPrecision);
            remaining.SetColumn(column, factors.Solve(weightedMean - weightedStep));

            int next = Math.Min(column + 1, width - 1);
            precision = identity + (precision * dependenceOnNext[column]);
            weightedMean = weightedStep + (stepPrecision * remaining.Column(column)) - removed.Column(next);
        }

        for (int column = width - 2; column >= 0; column--)
        {
            var fromNext = dependenceOnNext[column] * remaining.Column(column + 1);
            remaining.SetColumn(column, remaining.Column(column) + fromNext);
        }

        return remaining;
    }

    /// <summary>The sum of all clusters' equations for one column.</summary>
    private (Matrix<double> Precision, Vector<double> WeightedStep) StepToNextColumn(
        NormalEquations[] clusters,
        int column
    )
    {
        var precision = Matrix<double>.Build.Dense(ComponentCount, ComponentCount);
        var weightedStep = Vector<double>.Build.Dense(ComponentCount);
        foreach (var cluster in clusters)
        {
            precision += cluster.Precision * cluster.Observations[column];
            weightedStep += cluster.WeightedSteps.Column(column);
        }

        return (precision, weightedStep);
    }

    /// <summary>What one cluster of pairs says of the step in the stripes from each column to the next.</summary>
    /// <param name="Precision">This is the precision of one observation.</param>
    /// <param name="Observations">For each column, this is the sum of the pairs' weights.</param>
    /// <param name="WeightedSteps">For each column, this is the step times its precision.</param>
    private sealed record NormalEquations(
        Matrix<double> Precision,
        double[] Observations,
        Matrix<double> WeightedSteps
    );
}
