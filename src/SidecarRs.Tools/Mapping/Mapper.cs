using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Tiles;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping;

/// <summary>Writes the rasters of one kind of map, and counts what they hold.</summary>
internal interface IMapWriter<TTarget, TMap> : IDisposable
{
    /// <param name="tile">Its features are no longer valid.</param>
    void Write(Predictions<TTarget> tile);

    /// <param name="inapplicablePixels">This is null if applicability was not mapped.</param>
    TMap Complete(long? inapplicablePixels);
}

/// <summary>Applies a model of classes or of a quantity to images, tile by tile.</summary>
/// <param name="Planes">Each pixel's predictions take about so many floats.</param>
internal sealed record Mapper<TTarget, TMap>(
    Model<TTarget> Model,
    Func<Tiling, IMapWriter<TTarget, TMap>> OpenWriter,
    int Planes
)
{
    public IReadOnlyList<IMapStage<TTarget>> Stages { get; init; } = [];

    public bool KeepsProbabilities { get; init; }

    /// <summary>Gives each thread its predictor. By default the model predicts each pixel by itself.</summary>
    public Func<IWindowPredictor<TTarget>>? OpenPredictor { get; init; }

    /// <summary>The raster that shows where the image is like the training samples, if it is wanted.</summary>
    public Destination? Applicability { get; init; }

    public TMap Run(BoundFeatures features, Job job)
    {
        var tiling = features.TilingAlongBlocks(Planes, margin: Stages.Sum(stage => stage.Halo));
        using var writer = OpenWriter(tiling);
        using var applicability = ApplicabilityMap.Open(Applicability, tiling);
        RangeCheck range = default;

        TilePipeline.Run(tiling, job, OpenWorker, MapTile, WriteTile);

        range.WarnIfMostAreUnfamiliar(job);
        var map = writer.Complete(applicability?.Pixels[ApplicabilityMap.Inapplicable]);
        applicability?.Complete();
        return map;

        MappingWorker<TTarget> OpenWorker()
        {
            var predictor = OpenPredictor?.Invoke()
                ?? new PixelPredictor<TTarget>(Model.Fitted, Stages, KeepsProbabilities);
            return new MappingWorker<TTarget>(features.OpenReader(job), [new(predictor, Stages)], job.Cancellation);
        }

        // All that needs the features is done here, on the thread that still holds them.
        MappedTile MapTile(MappingWorker<TTarget> worker, Window window)
        {
            var predictions = worker.Predict(worker.Read(window));
            int[] marks = Applicability is null
                ? []
                : ApplicabilityMap.Mark(Model, predictions.FeaturesInWindow(), job);
            return new MappedTile(predictions, marks, RangeCheck.Of(predictions.Features.Values, Model));
        }

        void WriteTile(Window window, MappedTile tile)
        {
            writer.Write(tile.Predictions);
            applicability?.Write(window, tile.Applicability);
            range = range.Plus(tile.Range);
        }
    }

    private sealed record MappedTile(Predictions<TTarget> Predictions, int[] Applicability, RangeCheck Range);
}
