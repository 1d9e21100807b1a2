using SidecarRs.Methods.Bands;

namespace SidecarRs.Methods.Features;

/// <summary>A table's columns as a source of pixels. They have no neighbours, and are a single tile.</summary>
public sealed class ColumnSource(FeatureSet allBands, int rows, Func<Band, float[]> columnOf) : IPixelSource
{
    public FeatureSet AllBands => allBands;

    public void Scan<T>(
        IReadOnlyList<Feature> features,
        int margin,
        Job job,
        Func<Planes, T> measure,
        Action<T> combine
    )
    {
        if (margin > 0)
        {
            throw NoNeighbours();
        }

        var tile = new Planes(Survey(features, job), Width: rows, Height: 1);
        combine(measure(tile));
    }

    public float[][] Survey(IReadOnlyList<Feature> features, Job job)
    {
        if (features.Any(feature => feature.Halo > 0))
        {
            throw NoNeighbours();
        }

        var evaluator = new FeatureEvaluator(allBands with { Features = features });
        return evaluator.Compute(columnOf, width: rows, height: 1, margin: 0, job.Cancellation);
    }

    public NeighbourSample SampleWithNeighbours(IReadOnlyList<Feature> features, Job job) => throw NoNeighbours();

    internal static InputException NoNeighbours() =>
        new(
            InputRole.Table,
            "textures, context and MNF need a pixel's neighbours, which a table does not have; give images, or do without them."
        );
}
