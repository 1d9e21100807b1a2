using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <param name="Vectors">A class's standardised support vectors, one after another.</param>
/// <param name="Coefficients">y·α: one row per other class, in order, with a value per support vector.</param>
public sealed record ClassSupport(float[] Vectors, float[] Coefficients);

/// <param name="Slope">The probability of the pair's first class is 1 / (1 + exp(−Slope · decision)).</param>
public sealed record PairBoundary(float Bias, float Slope);

/// <summary>
/// A support vector machine (Cortes and Vapnik 1995) for each pair of classes. A pair's decision is
/// Σ coefficient · K(support vector, x) + bias, and a pixel goes to the class that wins most pairs.
/// </summary>
public sealed class SupportVectorMachine : Classifier
{
    public SupportVectorMachine(
        SvmKernel kernel,
        float[] means,
        float[] factors,
        ClassSupport[] classes,
        PairBoundary[] boundaries
    )
        : base(means.Length, classes.Length)
    {
        const string Problem = "the support vectors do not fit the features and classes";
        Require(FeatureCount > 0 && factors.Length == FeatureCount, Problem);
        Require(boundaries.Length == ClassCount * (ClassCount - 1L) / 2, Problem);
        Require(kernel.IsValid, Problem);
        foreach (var support in classes)
        {
            Require(support.Vectors.Length % FeatureCount == 0, Problem);
            Require(support.Coefficients.Length == VectorCount(support) * (ClassCount - 1L), Problem);
        }

        Kernel = kernel;
        Means = means;
        Factors = factors;
        Classes = classes;
        Boundaries = boundaries;
        Pairs = Numbering.Pairs(ClassCount);
        Weights = new float[ClassCount][];
        for (int label = 0; label < ClassCount; label++)
        {
            Weights[label] =
                kernel.Type == KernelType.Linear
                    ? Hyperplanes(label)
                    : kernel.WeightsOf(classes[label].Vectors, FeatureCount);
        }
    }

    public SvmKernel Kernel { get; }

    /// <summary>A feature is standardised as (value − mean) · factor.</summary>
    public float[] Means { get; }

    public float[] Factors { get; }

    public IReadOnlyList<ClassSupport> Classes { get; }

    /// <summary>The boundaries stand in the order (0, 1), (0, 2), ..., (1, 2), ...; a positive decision is a vote for the first.</summary>
    public IReadOnlyList<PairBoundary> Boundaries { get; }

    public int SupportVectorCount => Classes.Sum(VectorCount);

    internal (int First, int Second)[] Pairs { get; }

    /// <summary>
    /// Per class, rows to multiply an extended pixel by: one per support vector or, for the linear kernel, one per other
    /// class.
    /// </summary>
    internal float[][] Weights { get; }

    /// <summary>The length of an extended pixel, and so of a row of <see cref="Weights"/>.</summary>
    internal int ExtendedLength => FeatureCount + SvmKernel.ExtraRows;

    /// <summary>The place of <paramref name="other"/> among all classes but <paramref name="label"/>.</summary>
    internal static int OpponentIndex(int label, int other) => other < label ? other : other - 1;

    internal override IBlockPredictor<int> CreateBlockPredictor() => new SvmPredictor(this);

    private int VectorCount(ClassSupport support) => support.Vectors.Length / FeatureCount;

    /// <summary>
    /// With the linear kernel a pair's support vectors sum to one normal w = Σ coefficient · vector. The two classes'
    /// halves are large and nearly cancel, so they are added in double precision and kept with the pair's first class.
    /// </summary>
    private float[] Hyperplanes(int label)
    {
        float[] rows = new float[(ClassCount - 1) * ExtendedLength];
        for (int other = label + 1; other < ClassCount; other++)
        {
            var normal = rows.AsSpan(OpponentIndex(label, other) * ExtendedLength, FeatureCount);
            for (int feature = 0; feature < FeatureCount; feature++)
            {
                normal[feature] = (float)(HalfOfNormal(label, other, feature) + HalfOfNormal(other, label, feature));
            }
        }

        return rows;
    }

    private double HalfOfNormal(int label, int other, int feature)
    {
        var support = Classes[label];
        int count = VectorCount(support);
        var coefficients = support.Coefficients.AsSpan(OpponentIndex(label, other) * count, count);
        double sum = 0;
        for (int index = 0; index < count; index++)
        {
            sum += (double)coefficients[index] * support.Vectors[(index * FeatureCount) + feature];
        }

        return sum;
    }
}
