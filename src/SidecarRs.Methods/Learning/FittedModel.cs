namespace SidecarRs.Methods.Learning;

/// <summary>A classifier or a regressor. It is immutable data that any number of threads can share.</summary>
/// <param name="missing">A pixel gets this target if it lacks a feature, or if the method is undefined for it.</param>
public abstract class FittedModel<TTarget>(int featureCount, int classCount, TTarget missing)
{
    private const int SamplesPerChunk = 2048;

    public int FeatureCount { get; } = featureCount;

    /// <summary>The model gives so many probabilities for a pixel. A regressor gives none.</summary>
    public int ClassCount { get; } = classCount;

    internal TTarget Missing => missing;

    /// <param name="probabilities">If it is given, each class's array is filled.</param>
    public TTarget[] Predict(float[][] columns, Job job, float[][]? probabilities = null)
    {
        var targets = new TTarget[columns[0].Length];
        int chunks = (targets.Length + SamplesPerChunk - 1) / SamplesPerChunk;
        job.Map(chunks, chunk =>
        {
            int start = chunk * SamplesPerChunk;
            int end = Math.Min(targets.Length, start + SamplesPerChunk);
            var predictor = new Predictor<TTarget>(this, targets.Length);
            predictor.Predict(columns, start..end, targets, probabilities, job.Cancellation);
            return chunk;
        });
        return targets;
    }

    internal abstract IBlockPredictor<TTarget> CreateBlockPredictor();

    /// <summary>A model overrides this if it has a quicker way for few pixels.</summary>
    internal virtual IBlockPredictor<TTarget> CreateBlockPredictor(int pixelCount) => CreateBlockPredictor();

    /// <summary>Constructors check their arrays, because these may come from a file and the kernels trust them.</summary>
    private protected static void Require(bool condition, string problem)
    {
        if (!condition)
        {
            throw new ArgumentException(problem);
        }
    }
}

/// <summary>One thread's scratch space for a model. All arrays hold rows of <see cref="BlockSize"/> pixels.</summary>
internal interface IBlockPredictor<TTarget>
{
    int BlockSize { get; }

    /// <param name="features">There is one row for each feature, and all values are finite.</param>
    /// <param name="probabilities">If it is given, one row is filled for each class. No class exceeds the predicted one.</param>
    void Predict(float[] features, TTarget[] targets, float[]? probabilities);
}
