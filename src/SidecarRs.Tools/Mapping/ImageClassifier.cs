using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Tiles;
using SidecarRs.Tools.Models;
using SidecarRs.Tools.Objects;

namespace SidecarRs.Tools.Mapping;

/// <summary>Applies a model to images, tile by tile.</summary>
internal sealed class ImageClassifier(Model model, CertaintyOptions certainty)
{
    /// <summary>Of a majority filter; 1 for none.</summary>
    public int MajoritySize { get; init; } = 1;

    public bool MeasuresAreas { get; init; }

    /// <summary>On the features' grid. If there are any, each gets one class, and the other pixels none.</summary>
    public ObjectLayer? Objects { get; init; }

    public WrittenMap Run(BoundFeatures features, Destination output, Job job)
    {
        if (certainty.NeedsConfidence && model.Calibration is null)
        {
            job.Warn(
                "Too few samples were held out in training to calibrate the confidence, so it only ranks the pixels of this map; train with folds or validation samples."
            );
        }

        var mapping = job;
        ObjectVotes? votes = null;
        if (Objects is not null)
        {
            var voter = new Voter(
                model.Classifier,
                new SpatialSteps(model.Smoothing, MajoritySize: 1),
                [.. Enumerable.Range(0, model.Features.Count)]
            );
            votes = new ObjectVotes(features, Objects, [voter], voterOf: new int[Objects.Count], job.Step(0, 2));
            mapping = job.Step(1, 2);
        }

        var stages = Stages(features.Images.Grid.Bounds);
        int halo = stages.Sum(stage => stage.Halo);
        bool keepProbabilities = certainty.Probabilities is not null;
        bool hasProbabilities = keepProbabilities || stages.Any(stage => stage.NeedsProbabilities);
        int planes = hasProbabilities ? 2 + model.Legend.Count : 1;
        var tiling = features.TilingAlongBlocks(planes, halo);

        var seen = features.Seen;
        var map = output with
        {
            Seen = seen,
            Accuracy = model.WasMeasuredAs(isMapByObjects: Objects is not null) ? model.Accuracy : null,
        };
        using var writers = new MapWriters(map, certainty.Remembering(seen), model.Legend, tiling)
        {
            Areas = MeasuresAreas ? AreasOf(tiling.Grid, output, job) : null,
        };
        RangeCheck range = default;
        long doubtful = 0;
        void Write(Window window, (MapTile Tile, RangeCheck Range, int Doubtful) finished)
        {
            writers.Write(window, finished.Tile);
            range = range.Plus(finished.Range);
            doubtful += finished.Doubtful;
        }

        if (votes is null)
        {
            TilePipeline.Run(
                tiling,
                mapping,
                () =>
                    new MappingWorker(
                        features.OpenReader(job),
                        [new(model.Classifier, stages, keepProbabilities)],
                        halo,
                        job.Cancellation
                    ),
                (worker, window) => Finish(worker.Classify(worker.Read(window)), job),
                Write
            );
        }
        else
        {
            TilePipeline.Run(
                tiling,
                mapping,
                () => new ObjectWorker<FeatureReader>(features.OpenReader(job), votes.Objects.OpenReader()),
                (worker, window) => Finish(ByObjects(worker, window), job),
                Write
            );
        }

        Predictions ByObjects(ObjectWorker<FeatureReader> worker, Window window)
        {
            var read = new WindowFeatures(window, worker.Pixels.Read(window));
            var spread = votes!.Spread(read, worker.Objects.Read(window), hasProbabilities);
            return stages.Aggregate(spread, (predictions, stage) => stage.Apply(predictions, new(), job.Cancellation));
        }

        if (writers.ClassifiedPixels == 0 && !tiling.IsPart)
        {
            throw doubtful > 0
                ? new InputException("min-confidence", "no pixel reaches it; lower it.")
                : new InputException(
                    "input",
                    "no pixel has data in every band that the model needs; check the image, the mask and the extent."
                );
        }

        range.WarnIfMostAreUnfamiliar(job);
        return writers.Complete() with
        {
            UnclassifiedPixels = doubtful,
            Objects = votes is null ? null : new ClassifiedObjects(votes, model, certainty.MinConfidence),
        };
    }

    /// <summary>Null where they are not known, which is no reason to go without the map.</summary>
    private static PixelAreas? AreasOf(Grid grid, Destination output, Job job)
    {
        try
        {
            return PixelAreas.Of(grid, output.AsSource(), job.Silent());
        }
        catch (InputException)
        {
            return null;
        }
    }

    private List<IMapStage> Stages(Window map)
    {
        var stages = Objects is null
            ? new SpatialSteps(model.Smoothing, MajoritySize).Stages(model.Legend.Count, map)
            : [];

        // Last, so that the confidence is that of the class which the map shows.
        if (certainty.NeedsConfidence)
        {
            stages.Add(
                new ConfidenceStage(model.Calibration, certainty.MinConfidence, isAfterFilter: MajoritySize > 1)
            );
        }

        return stages;
    }

    // All that needs the features is done here, on the thread that still holds them.
    private (MapTile Tile, RangeCheck Range, int Doubtful) Finish(Predictions predictions, Job job)
    {
        int[] applicability = certainty.Applicability is null
            ? []
            : ApplicabilityMap.Mark(model, predictions.FeaturesInWindow(), job);
        var tile = new MapTile(predictions.Labels, predictions.Confidence, predictions.Probabilities, applicability);
        int doubtful = predictions.Confidence.Count(confidence => confidence < certainty.MinConfidence);
        return (tile, RangeCheck.Of(predictions.Features.Values, model), doubtful);
    }
}
