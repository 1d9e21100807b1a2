using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Classifiers;

/// <summary>
/// Trains maximum likelihood on many subsets of the same samples' features, as a search must. A subset's covariances
/// are parts of those of all features, so these are measured once. Classes are fitted in batches, one in each lane of a
/// vector, and by the same rules as in <see cref="ClassGaussians"/>.
/// </summary>
internal sealed class SubsetLikelihood
{
    private readonly MaximumLikelihoodTrainer trainer;
    private readonly int[] classSizes;
    private readonly int sampleCount;
    private readonly double[][] means;

    // Packed lower triangles: one for each batch of classes, and that of all classes together.
    private readonly Vector<double>[][] covariances;
    private readonly double[] pooled;

    public SubsetLikelihood(MaximumLikelihoodTrainer trainer, Moments[] classes)
    {
        this.trainer = trainer;
        classSizes = Array.ConvertAll(classes, moments => moments.Count);
        sampleCount = classSizes.Sum();
        means = Array.ConvertAll(classes, moments => moments.Mean);

        pooled = new double[BatchedCholesky.PackedLength(means[0].Length)];
        covariances = new Vector<double>[(classes.Length + BatchSize - 1) / BatchSize][];
        for (int batch = 0; batch < covariances.Length; batch++)
        {
            covariances[batch] = new Vector<double>[pooled.Length];
        }

        for (int label = 0; label < classes.Length; label++)
        {
            AddCovariance(label, classes[label]);
        }
    }

    private static int BatchSize => Vector<double>.Count;

    private int DegreesOfFreedom => sampleCount - classSizes.Length;

    /// <summary>What training on those features gives.</summary>
    /// <returns>The classifier, or null if some features repeat others. That takes the ridge of a full training.</returns>
    public FittedModel<int>? Fit(int[] features)
    {
        if (DegreesOfFreedom < features.Length)
        {
            return null;
        }

        var classes = new GaussianClass[classSizes.Length];
        int packedLength = BatchedCholesky.PackedLength(features.Length);
        var scratch = ArrayPool<Vector<double>>.Shared.Rent(packedLength + features.Length);
        var matrix = scratch.AsSpan(0, packedLength);
        var column = scratch.AsSpan(packedLength, features.Length);
        try
        {
            for (int batch = 0; batch < covariances.Length; batch++)
            {
                if (!TryFactor(batch, features, matrix, column))
                {
                    return null;
                }

                var logDeterminants = BatchedCholesky.LogDeterminantOfInverse(matrix, features.Length);
                BatchedCholesky.Invert(matrix, column);
                for (int lane = 0; lane < ClassesIn(batch); lane++)
                {
                    int label = (batch * BatchSize) + lane;
                    classes[label] = Unpack(label, features, matrix, logDeterminants[lane]);
                }
            }
        }
        finally
        {
            ArrayPool<Vector<double>>.Shared.Return(scratch);
        }

        return new MaximumLikelihood(features.Length, classes);
    }

    private int ClassesIn(int batch) => Math.Min(BatchSize, classSizes.Length - (batch * BatchSize));

    private void AddCovariance(int label, Moments moments)
    {
        int size = moments.Mean.Length;
        int degreesOfFreedom = Math.Max(1, DegreesOfFreedom);
        double[] square = moments.Covariance.AsColumnMajorArray();
        var (batch, lane) = Math.DivRem(label, BatchSize);
        int entry = 0;
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double covariance = square[(i * size) + j];
                covariances[batch][entry] = covariances[batch][entry].WithElement(lane, covariance);
                pooled[entry] += covariance * (moments.Count - 1.0) / degreesOfFreedom;
                entry++;
            }
        }
    }

    /// <summary>A class is shrunk towards the pooled covariance only if it has too few samples, or its own is singular.</summary>
    /// <param name="floors">Scratch space, with an entry per feature.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFactor(int batch, int[] features, Span<Vector<double>> matrix, Span<Vector<double>> floors)
    {
        for (int i = 0; i < features.Length; i++)
        {
            double pooledVariance = pooled[BatchedCholesky.IndexOf(features[i], features[i])];
            floors[i] = new Vector<double>(ClassGaussians.SmallestResidual * pooledVariance);
        }

        // Lanes without a class keep a shrinkage of 1, and so factor the pooled covariance.
        var shrinkage = Vector<double>.One;
        var shrinkageIfSingular = Vector<double>.One;
        for (int lane = 0; lane < ClassesIn(batch); lane++)
        {
            int classSize = classSizes[(batch * BatchSize) + lane];
            double weight = ClassGaussians.Shrinkage(classSize, features.Length);
            shrinkage = shrinkage.WithElement(lane, classSize <= features.Length ? weight : 0);
            shrinkageIfSingular = shrinkageIfSingular.WithElement(lane, weight);
        }

        GatherCovariances(batch, features, shrinkage, matrix);
        var singular = BatchedCholesky.Factor(matrix, floors);
        if (singular == Vector<long>.Zero)
        {
            return true;
        }

        shrinkage = Vector.ConditionalSelect(singular, shrinkageIfSingular, shrinkage);
        GatherCovariances(batch, features, shrinkage, matrix);
        return BatchedCholesky.Factor(matrix, floors) == Vector<long>.Zero;
    }

    /// <summary>matrix = (1 − shrinkage) · own + shrinkage · pooled, of these features only.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GatherCovariances(int batch, int[] features, Vector<double> shrinkage, Span<Vector<double>> matrix)
    {
        var own = covariances[batch];
        int entry = 0;
        for (int i = 0; i < features.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                int source = BatchedCholesky.IndexOf(features[i], features[j]);
                matrix[entry] = (own[source] * (Vector<double>.One - shrinkage)) + (shrinkage * pooled[source]);
                entry++;
            }
        }
    }

    /// <summary>Takes one class out of its batch's whitening matrices.</summary>
    /// <param name="logDeterminant">This is the log-determinant of its whitening matrix, which is −½ ln |Σ|.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private GaussianClass Unpack(
        int label,
        int[] features,
        ReadOnlySpan<Vector<double>> matrices,
        double logDeterminant
    )
    {
        int size = features.Length;
        float[] mean = new float[size];
        float[] whitening = new float[size * size];
        var interleaved = MemoryMarshal.Cast<Vector<double>, double>(matrices);
        int position = label % BatchSize;
        for (int i = 0; i < size; i++)
        {
            mean[i] = (float)means[label][features[i]];
            foreach (ref float weight in whitening.AsSpan(i * size, i + 1))
            {
                weight = (float)interleaved[position];
                position += BatchSize;
            }
        }

        double constant = trainer.LogPrior(classSizes[label], sampleCount) + logDeterminant;
        return new GaussianClass(mean, whitening, (float)constant);
    }
}
