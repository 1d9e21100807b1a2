using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Features;

public enum ComponentMethod
{
    /// <summary>Principal components: the directions of greatest variance.</summary>
    Pca,

    /// <summary>Minimum noise fraction: the directions of greatest signal-to-noise ratio (Green et al. 1988).</summary>
    Mnf,
}

/// <summary>Uncorrelated combinations of features, the most informative first.</summary>
/// <param name="Eigenvalues">Each component's variance. For MNF that is the signal-to-noise ratio plus 1.</param>
/// <param name="Weights">There is one row for each component.</param>
public sealed record Components(
    ComponentMethod Method,
    IReadOnlyList<Feature> Inputs,
    Scatter Scatter,
    double[] Eigenvalues,
    Matrix<double> Weights
)
{
    /// <summary>The decomposition's time grows with the cube of this.</summary>
    public const int MostInputs = 2000;

    // A component with less than this share of the first one's variance is rounding error.
    private const double NegligibleVariance = 1e-12;

    // Noise alone gives an MNF component the eigenvalue 1.
    private const double MoreSignalThanNoise = 2;
    private const double KeptVariance = 0.999;

    /// <param name="standardise">In PCA, every feature then counts alike. MNF never depends on units.</param>
    public static Components Fit(
        ComponentMethod method,
        IPixelSource source,
        IReadOnlyList<Feature> inputs,
        bool standardise,
        Job job
    )
    {
        CheckSize(inputs.Count);
        if (method == ComponentMethod.Pca)
        {
            return Principal(inputs, source.ScatterOf(inputs, job), standardise);
        }

        var scatter = source.ScatterOf(inputs, job.Step(0, 2));
        var noiseWhitening = NoiseWhitening(source, inputs, scatter.Mean, job.Step(1, 2));
        return Rotate(method, inputs, scatter, noiseWhitening);
    }

    public static Components Principal(IReadOnlyList<Feature> inputs, Scatter scatter, bool standardise)
    {
        double[] scales = standardise ? Whitening.InverseRoots(scatter.Covariance) : [.. inputs.Select(_ => 1.0)];
        return Rotate(ComponentMethod.Pca, inputs, scatter, Matrix<double>.Build.DenseOfDiagonalArray(scales));
    }

    public static void CheckSize(int inputs)
    {
        if (inputs > MostInputs)
        {
            throw new InputException(
                InputRole.Features,
                $"there are {inputs:N0}, and the limit for a covariance matrix is {MostInputs:N0}; use fewer."
            );
        }
    }

    /// <param name="index">This is counted from 0.</param>
    public string NameOf(int index) => $"{(Method == ComponentMethod.Pca ? "PC" : "MNF")}{index + 1}";

    /// <summary>How many components to keep when removing noise.</summary>
    public int SignalCount()
    {
        if (Method == ComponentMethod.Mnf)
        {
            return Math.Max(1, Eigenvalues.Count(value => value >= MoreSignalThanNoise));
        }

        double[] shares = Shares();
        return Enumerable.Range(1, shares.Length).First(count => shares[..count].Sum() >= KeptVariance);
    }

    /// <summary>Each eigenvalue as a share of their sum; NaN if nothing varies.</summary>
    public double[] Shares()
    {
        double total = Eigenvalues.Sum();
        return Array.ConvertAll(Eigenvalues, value => value / total);
    }

    /// <summary>The first components, each with a mean of 0.</summary>
    public LinearFeature[] Leading(int count)
    {
        if (count > Eigenvalues.Length)
        {
            throw new InputException(
                InputRole.ComponentCount,
                $"the bands give only {Phrase.Count(Eigenvalues.Length, "component")}; ask for fewer."
            );
        }

        var components = new LinearFeature[count];
        for (int k = 0; k < count; k++)
        {
            double[] weights = Weights.Row(k).ToArray();
            double mean = TensorPrimitives.Dot<double>(weights, Scatter.Mean);
            components[k] = new LinearFeature(NameOf(k), Inputs, weights, -mean);
        }

        return components;
    }

    /// <summary>The inputs rebuilt from the leading components alone, and so without the noise in the others.</summary>
    public LinearFeature[] Rebuild(int count)
    {
        var components = Leading(count);

        // The components are uncorrelated, so an input's weight on each is its regression on that one alone.
        var covariances = Scatter.Covariance * Weights.SubMatrix(0, count, 0, Inputs.Count).Transpose();
        var rebuilt = new LinearFeature[Inputs.Count];
        for (int i = 0; i < Inputs.Count; i++)
        {
            double[] slopes = new double[count];
            for (int k = 0; k < count; k++)
            {
                bool varies = Eigenvalues[k] > NegligibleVariance * Eigenvalues[0];
                slopes[k] = varies ? covariances[i, k] / Eigenvalues[k] : 0;
            }

            rebuilt[i] = new LinearFeature(Inputs[i].Name, components, slopes, Scatter.Mean[i]);
        }

        return rebuilt;
    }

    /// <summary>The principal components of the scaled features, as weights on the unscaled ones.</summary>
    private static Components Rotate(
        ComponentMethod method,
        IReadOnlyList<Feature> inputs,
        Scatter scatter,
        Matrix<double> scaling
    )
    {
        var (values, vectors) = Whitening.Eigen(scaling * scatter.Covariance * scaling.Transpose());
        return new Components(method, inputs, scatter, values, vectors * scaling);
    }

    /// <summary>Neighbours share their signal, so their difference is noise, with twice its covariance.</summary>
    private static Matrix<double> NoiseWhitening(
        IPixelSource source,
        IReadOnlyList<Feature> inputs,
        double[] means,
        Job job
    )
    {
        Scatter Measure(Planes tile) => Scatter.Of(DiagonalDifferences(tile), weights: null, job.Cancellation);

        var differences = new Scatter(inputs.Count);
        source.Scan(inputs, margin: 1, job, Measure, differences.Add);
        if (differences.Weight > inputs.Count && Whitening.Of(differences.Covariance / 2, means) is { } whitening)
        {
            return whitening;
        }

        throw new InputException(
            InputRole.Image,
            "MNF estimates noise from neighbouring pixels, and too few of them have data or differ; use a larger image, or PCA."
        );
    }

    /// <summary>Each pixel less its neighbour to the lower right.</summary>
    /// <param name="padded">This has a margin of one pixel.</param>
    private static float[][] DiagonalDifferences(Planes padded)
    {
        int width = padded.Width - 2;
        int height = padded.Height - 2;
        float[][] differences = new float[padded.Values.Length][];
        foreach (var (plane, values) in padded.Values.Index())
        {
            differences[plane] = new float[width * height];
            for (int row = 0; row < height; row++)
            {
                int first = ((row + 1) * padded.Width) + 1;
                var neighbours = values.AsSpan(first + padded.Width + 1, width);
                TensorPrimitives.Subtract(
                    values.AsSpan(first, width),
                    neighbours,
                    differences[plane].AsSpan(row * width, width)
                );
            }
        }

        return differences;
    }
}
