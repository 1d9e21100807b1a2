using System.Numerics.Tensors;

namespace SidecarRs.Methods.Regression;

/// <summary>A learning method for quantities. The same samples give the same regressor on any number of threads.</summary>
public interface IRegressionTrainer
{
    RegressionTraining Train(ValueSet samples, Job job);
}

/// <summary>One thread's scratch space for a regressor.</summary>
internal interface IBlockRegressor
{
    int BlockSize { get; }

    /// <param name="features">One row of <see cref="BlockSize"/> pixels per feature, all finite.</param>
    void Predict(float[] features, float[] values);
}

/// <summary>A fitted model of a quantity: immutable data that any number of threads can share.</summary>
public abstract class Regressor(int featureCount)
{
    public int FeatureCount { get; } = featureCount;

    /// <summary>On the calling thread. A pixel that lacks a feature gets NaN.</summary>
    /// <param name="count">Of the first pixels; by default all.</param>
    public float[] Predict(float[][] columns, CancellationToken cancellation, int? count = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Length, FeatureCount);
        float[] values = new float[count ?? columns[0].Length];
        var predictor = CreateBlockRegressor(values.Length);
        int size = predictor.BlockSize;
        float[] features = new float[FeatureCount * size];
        float[] ofBlock = new float[size];
        for (int start = 0; start < values.Length; start += size)
        {
            cancellation.ThrowIfCancellationRequested();
            var results = values.AsSpan(start, Math.Min(size, values.Length - start));
            for (int feature = 0; feature < FeatureCount; feature++)
            {
                var source = columns[feature].AsSpan(start, results.Length);
                source.CopyTo(features.AsSpan(feature * size));

                // Adds 0, or NaN where the value is missing.
                TensorPrimitives.MultiplyAdd(source, 0, results, results);
            }

            if (TensorPrimitives.IsNaNAll<float>(results))
            {
                continue;
            }

            if (TensorPrimitives.IsNaNAny<float>(results))
            {
                ZeroMissing(features);
            }

            predictor.Predict(features, ofBlock);
            TensorPrimitives.Add(results, ofBlock.AsSpan(0, results.Length), results);
        }

        return values;
    }

    /// <param name="pixels">How many it will be given.</param>
    internal abstract IBlockRegressor CreateBlockRegressor(int pixels);

    /// <summary>Constructors check their arrays, because these may come from a file and the kernels trust them.</summary>
    private protected static void Require(bool condition)
    {
        if (!condition)
        {
            throw new ArgumentException("its regressor is malformed");
        }
    }

    private static void ZeroMissing(float[] features)
    {
        foreach (ref float value in features.AsSpan())
        {
            value = float.IsFinite(value) ? value : 0;
        }
    }
}
