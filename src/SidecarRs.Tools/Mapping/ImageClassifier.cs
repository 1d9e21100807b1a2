using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping;

/// <summary>Applies a model to images, tile by tile.</summary>
internal sealed class ImageClassifier(Model model, CertaintyOptions certainty)
{
    /// <summary>Of a majority filter; 1 for none.</summary>
    public int MajoritySize { get; init; } = 1;

    public bool MeasuresAreas { get; init; }

    public WrittenMap Run(BoundFeatures features, Destination output, Job job)
    {
        if (certainty.NeedsConfidence && model.Calibration is null)
        {
            job.Warn(
                "Too few samples were held out in training to calibrate the confidence, so it only ranks the pixels of this map; train with folds or validation samples."
            );
        }

        var stages = Stages(features.Images.Grid.Bounds);
        int halo = stages.Sum(stage => stage.Halo);
        bool keepProbabilities = certainty.Probabilities is not null;
        bool hasProbabilities = keepProbabilities || stages.Any(stage => stage.NeedsProbabilities);
        int planes = hasProbabilities ? 2 + model.Legend.Count : 1;
        var tiling = features.TilingFor(planes, halo);

        var seen = features.Seen;
        var map = output with { Seen = seen, Accuracy = model.Accuracy };
        using var writers = new MapWriters(map, certainty.Remembering(seen), model.Legend, tiling)
        {
            Areas = MeasuresAreas ? AreasOf(tiling.Grid, output, job) : null,
        };
        RangeCheck range = default;
        long doubtful = 0;
        TilePipeline.Run(
            tiling,
            job,
            () =>
                new MappingWorker(
                    features.OpenReader(job),
                    [new(model.Classifier, stages, keepProbabilities)],
                    halo,
                    job.Cancellation
                ),
            (worker, window) => Finish(worker.Classify(worker.Read(window)), job),
            (window, finished) =>
            {
                writers.Write(window, finished.Tile);
                range = range.Plus(finished.Range);
                doubtful += finished.Doubtful;
            }
        );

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
        return writers.Complete() with { UnclassifiedPixels = doubtful };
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
        var stages = new SpatialSteps(model.Smoothing, MajoritySize).Stages(model.Legend.Count, map);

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
            : MarkApplicable(predictions.FeaturesInWindow(), job);
        var tile = new MapTile(predictions.Labels, predictions.Confidence, predictions.Probabilities, applicability);
        int doubtful = predictions.Confidence.Count(confidence => confidence < certainty.MinConfidence);
        return (tile, RangeCheck.Of(predictions.Features.Values, model), doubtful);
    }

    private int[] MarkApplicable(float[][] features, Job job)
    {
        var area = model.Applicability.Value;
        return Array.ConvertAll(area.Dissimilarity(features, job.Cancellation), Mark);

        int Mark(float dissimilarity)
        {
            if (float.IsNaN(dissimilarity))
            {
                return Classifier.NoLabel;
            }

            return dissimilarity <= area.Threshold ? MapWriters.Applicable : MapWriters.Inapplicable;
        }
    }
}
