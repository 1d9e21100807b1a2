using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping;

/// <summary>Writes the rasters of one kind of map, and counts what they hold.</summary>
internal interface IMapWriter<TTarget, TMap> : IDisposable
{
    /// <param name="tile">Its features are no longer valid.</param>
    void Write(Predictions<TTarget> tile);

    /// <param name="unlikeShare">This share of the map is unlike the training samples. It is null if that was not looked for.</param>
    TMap Complete(double? unlikeShare);
}

/// <summary>Applies a model of classes or of a quantity to images, tile by tile.</summary>
/// <param name="Planes">Each pixel's predictions take about so many floats.</param>
internal sealed record Mapper<TTarget, TMap>(
    Model<TTarget> Model,
    Func<Tiling, IMapWriter<TTarget, TMap>> OpenWriter,
    int Planes
)
{
    // So many pixels tell a share to within a point.
    private const int MarkedPixels = 10_000;

    public IReadOnlyList<IMapStage<TTarget>> Stages { get; init; } = [];

    public bool KeepsProbabilities { get; init; }

    /// <summary>Gives each thread its predictor. By default the model predicts each pixel by itself.</summary>
    public Func<IWindowPredictor<TTarget>>? OpenPredictor { get; init; }

    /// <summary>The raster that shows where the image is like the training samples, if it is wanted.</summary>
    public Destination? Applicability { get; init; }

    /// <summary>It says how much of the image is unlike the training samples, even without that raster.</summary>
    public bool EstimatesApplicability { get; init; }

    /// <summary>If there is one, it is shown every tile.</summary>
    public LikenessCheck<TTarget>? Likeness { get; init; }

    public TMap Run(BoundFeatures features, Job job)
    {
        var tiling = features.TilingAlongBlocks(Planes, margin: Stages.Sum(stage => stage.Halo));
        using var writer = OpenWriter(tiling);
        using var applicability = ApplicabilityMap.Open(Applicability, tiling);
        var marked = Lattice.OfAbout(MarkedPixels, tiling.Grid);
        var inspected = new InspectedPixels(features.Features, tiling.Grid);
        RangeCheck range = default;
        UnlikeShare unlike = default;

        TilePipeline.Run(tiling, job, OpenWorker, MapTile, WriteTile);

        range.WarnIfMostAreUnfamiliar(job);
        inspected.WarnOfGaps(job);
        inspected.WarnOfUnknownCategories(Model, job);
        if (Model.IsFromAFile)
        {
            inspected.WarnOfAnotherOrder(Model, job);
        }

        if (EstimatesApplicability)
        {
            unlike.Announce(job);
        }

        var map = writer.Complete(unlike.Value ?? (Applicability is null ? null : 0));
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
                ? MarkSome(predictions)
                : ApplicabilityMap.Mark(Model, predictions.FeaturesInWindow(), job);
            var outside = RangeCheck.Of(predictions.Features.Values, Model);
            return new MappedTile(
                predictions,
                marks,
                outside,
                inspected.Take(predictions.Window, predictions.Features),
                Likeness?.Take(predictions.Window, predictions.Features) ?? []
            );
        }

        int[] MarkSome(Predictions<TTarget> predictions)
        {
            var (window, values) = predictions.Features;
            var places = EstimatesApplicability ? marked.PixelsIn(predictions.Window) : [];
            int[] pixels = [.. places.Select(place => window.IndexOf(place.Column, place.Row))];
            return pixels.Length == 0
                ? []
                : ApplicabilityMap.Mark(Model, Array.ConvertAll(values, plane => plane.Gather(pixels)), job);
        }

        void WriteTile(Window window, MappedTile tile)
        {
            writer.Write(tile.Predictions);
            applicability?.Write(window, tile.Applicability);
            range = range.Plus(tile.Range);
            inspected.Add(tile.Inspected);
            Likeness?.Add(tile.Compared);
            unlike = unlike.Plus(UnlikeShare.Of(tile.Applicability));
        }
    }

    private sealed record MappedTile(
        Predictions<TTarget> Predictions,
        int[] Applicability,
        RangeCheck Range,
        float[][] Inspected,
        (int Row, float[] Values)[] Compared
    );
}
