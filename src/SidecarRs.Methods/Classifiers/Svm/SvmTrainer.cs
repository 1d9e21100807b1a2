using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <summary>Trains a <see cref="SupportVectorMachine"/>: C-SVC, one against one, on standardised features.</summary>
/// <param name="C">The cost of a sample on the wrong side of the margin.</param>
/// <param name="Gamma">By default it is 1 / features.</param>
/// <param name="Coef0">By default it is 1 for the polynomial kernel and 0 for the sigmoid.</param>
public sealed record SvmTrainer(
    KernelType Kernel = KernelType.Rbf,
    double C = 100,
    double? Gamma = null,
    int Degree = 3,
    double? Coef0 = null
) : ITrainer<int>
{
    internal const string NotConverged =
        "The SVM stopped at its step limit before it converged; lower C for an exact solution.";

    // LIBSVM's default.
    private const double UsualTolerance = 1e-3;
    private const double EarlyStopTolerance = 0.3;

    /// <summary>In a search the solver stops early, and probabilities are not fitted. Hardly a label changes.</summary>
    public bool StopsEarly { get; init; }

    /// <summary>The size of each thread's kernel cache.</summary>
    internal long CacheBytes { get; init; } = 64 << 20;

    internal double Tolerance => StopsEarly ? EarlyStopTolerance : UsualTolerance;

    public Training<int> Train(SampleSet<int> samples, Job job)
    {
        var kernel = CreateKernel(samples.FeatureCount);
        var (means, factors) = MeasureStandardisation(samples);
        float[][][] vectorsByClass = Array.ConvertAll(samples.RowsByClass(), rows =>
            Standardise(samples, rows, means, factors)
        );

        var pairs = Numbering.Pairs(samples.ClassCount);
        var solutions = job.Map(pairs.Length, pair =>
        {
            var (first, second) = pairs[pair];
            return Separate(vectorsByClass[first], vectorsByClass[second], kernel, job.Cancellation);
        });

        var classes = new ClassSupport[samples.ClassCount];
        for (int label = 0; label < classes.Length; label++)
        {
            var coefficients = CoefficientsByOpponent(label, vectorsByClass[label].Length, pairs, solutions);
            classes[label] = KeepSupportVectors(vectorsByClass[label], coefficients);
        }

        var boundaries = Array.ConvertAll(solutions, ToBoundary);
        var training = new Training<int>(new SupportVectorMachine(kernel, means, factors, classes, boundaries));
        if (solutions.All(solution => solution.Converged))
        {
            return training;
        }

        return training with
        {
            Warnings = [NotConverged],
        };
    }

    internal static (float[] Means, float[] Factors) MeasureStandardisation(SampleSet<int> samples)
    {
        float[] means = new float[samples.FeatureCount];
        float[] factors = new float[samples.FeatureCount];
        for (int feature = 0; feature < means.Length; feature++)
        {
            var (mean, deviation) = Moments.MeanAndDeviation(samples.Columns[feature]);
            means[feature] = (float)mean;
            factors[feature] = deviation > 0 ? (float)(1 / deviation) : 1;
        }

        return (means, factors);
    }

    internal static float[][] Standardise(SampleSet<int> samples, int[] rows, float[] means, float[] factors)
    {
        float[][] vectors = new float[rows.Length][];
        for (int i = 0; i < rows.Length; i++)
        {
            float[] vector = new float[means.Length];
            for (int feature = 0; feature < vector.Length; feature++)
            {
                vector[feature] = (samples.Columns[feature][rows[i]] - means[feature]) * factors[feature];
            }

            vectors[i] = vector;
        }

        return vectors;
    }

    /// <summary>A class's part of every solution that it has one in. A solution lists its first class's samples first.</summary>
    private static List<double[]> CoefficientsByOpponent(
        int label,
        int classSize,
        (int First, int Second)[] pairs,
        SmoSolution[] solutions
    )
    {
        var byOpponent = new List<double[]>();
        foreach (var (pair, solution) in pairs.Zip(solutions))
        {
            if (pair.First == label)
            {
                byOpponent.Add(solution.Coefficients[..classSize]);
            }
            else if (pair.Second == label)
            {
                byOpponent.Add(solution.Coefficients[^classSize..]);
            }
        }

        return byOpponent;
    }

    /// <summary>A support vector is a sample whose coefficient against some opponent is not zero.</summary>
    internal static ClassSupport KeepSupportVectors(float[][] vectors, List<double[]> coefficientsByOpponent)
    {
        var supportRows = new List<int>();
        var supportVectors = new List<float>();
        for (int row = 0; row < vectors.Length; row++)
        {
            if (coefficientsByOpponent.Exists(coefficients => coefficients[row] != 0))
            {
                supportRows.Add(row);
                supportVectors.AddRange(vectors[row]);
            }
        }

        var supportCoefficients = new List<float>();
        foreach (double[] coefficients in coefficientsByOpponent)
        {
            supportCoefficients.AddRange(supportRows.Select(row => (float)coefficients[row]));
        }

        return new ClassSupport([.. supportVectors], [.. supportCoefficients]);
    }

    internal SvmKernel CreateKernel(int featureCount)
    {
        double defaultCoef0 = Kernel == KernelType.Polynomial ? 1 : 0;
        return new SvmKernel(Kernel, Gamma ?? (1.0 / featureCount), Degree, Coef0 ?? defaultCoef0);
    }

    private SmoSolution Separate(float[][] first, float[][] second, SvmKernel kernel, CancellationToken cancellation)
    {
        double[] signs = [.. Enumerable.Repeat(1.0, first.Length), .. Enumerable.Repeat(-1.0, second.Length)];
        using var cache = new KernelCache(KernelMatrix.Of([.. first, .. second], kernel), CacheBytes);
        if (RoughSmo.Suits(this) && signs.Length <= RoughSmo.MostSamples)
        {
            var (coefficients, bias) = new RoughSmo(cache.Diagonal.Length).Solve(
                cache,
                first.Length,
                signs.Length,
                this,
                cancellation
            );
            return new SmoSolution(
                Array.ConvertAll(coefficients, value => (double)value),
                bias,
                Margins: [],
                Converged: true
            );
        }

        return SmoSolver.Solve(cache, signs, C, Tolerance, cancellation);
    }

    private PairBoundary ToBoundary(SmoSolution solution)
    {
        double slope = StopsEarly ? 1 : PairwiseProbabilities.FitSlope(solution.Margins);
        return new PairBoundary((float)solution.Bias, (float)slope);
    }
}
