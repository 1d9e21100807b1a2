using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Features;

/// <summary>Computes a feature set tile after tile, each shared part once, in memory that it keeps. For one thread.</summary>
public sealed class FeatureEvaluator
{
    private readonly Feature[] graph;
    private readonly int[][] inputsOf;
    private readonly int[] outputs;
    private readonly PlanePool planes = new();
    private readonly Dictionary<object, object> shared = [];
    private Func<Band, float[]> bandValues = _ => [];

    public FeatureEvaluator(FeatureSet features)
    {
        graph = features.Graph();
        var position = new Dictionary<Feature, int>(ReferenceEqualityComparer.Instance);
        foreach (var (index, feature) in graph.Index())
        {
            position[feature] = index;
        }

        int[] PositionsOf(IEnumerable<Feature> some) => [.. some.Select(feature => position[feature])];

        inputsOf = Array.ConvertAll(graph, feature => PositionsOf(feature.Inputs));
        outputs = PositionsOf(features.Features);
    }

    internal int Width { get; private set; }

    internal int Height { get; private set; }

    internal CancellationToken Cancellation { get; private set; }

    /// <summary>Gives one array for each feature. They are valid until the next call.</summary>
    /// <param name="margin">The bands' values reach this far beyond the result on every side.</param>
    public float[][] Compute(
        Func<Band, float[]> bands,
        int width,
        int height,
        int margin,
        CancellationToken cancellation
    )
    {
        bandValues = bands;
        Width = width + (2 * margin);
        Height = height + (2 * margin);
        Cancellation = cancellation;
        planes.BeginTile(Width * Height, width * height);
        shared.Clear();
        float[][] values = new float[graph.Length][];
        for (int node = 0; node < graph.Length; node++)
        {
            cancellation.ThrowIfCancellationRequested();
            values[node] = graph[node].Compute(values.Gather(inputsOf[node]), this);
        }

        float[][] results = values.Gather(outputs);
        return margin == 0 ? results : Array.ConvertAll(results, padded => Trim(padded, width, height, margin));
    }

    internal float[] ValuesOf(Band band) => bandValues(band);

    /// <summary>Gives a plane as large as the tile. It still holds earlier values.</summary>
    internal float[] NewPlane() => planes.Take(Width * Height);

    /// <summary>Does some work once, for all the features that it serves.</summary>
    internal T Shared<T>(object key, Func<T> compute)
        where T : class
    {
        if (!shared.TryGetValue(key, out object? result))
        {
            result = compute();
            shared[key] = result;
        }

        return (T)result;
    }

    private float[] Trim(float[] padded, int width, int height, int margin)
    {
        float[] inner = planes.Take(width * height);
        for (int row = 0; row < height; row++)
        {
            Array.Copy(padded, ((row + margin) * Width) + margin, inner, row * width, width);
        }

        return inner;
    }
}
