using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>Sets up the mapper for classes: its stages, its rasters and, for a map by objects, a first pass over them.</summary>
internal sealed class ClassMapper(Model<int> model, CertaintyOptions certainty)
{
    /// <summary>The size of the majority filter. It is 1 for none.</summary>
    public int MajoritySize { get; init; } = 1;

    public bool MeasuresAreas { get; init; }

    public bool EstimatesApplicability { get; init; }

    /// <summary>The map is smoothed otherwise than the model's test samples were, so the model's accuracy is not its own.</summary>
    public bool ChangesSmoothing { get; init; }

    public LikenessCheck<int>? Likeness { get; init; }

    /// <summary>Objects on the features' grid. If there are any, each gets one class, and the other pixels get none.</summary>
    public ObjectLayer? Objects { get; init; }

    public WrittenMap Run(BoundFeatures features, Destination output, Job job)
    {
        if (certainty.NeedsConfidence && model.Calibration is null)
        {
            job.Warn(
                "Too few samples were held out in training to calibrate the confidence, so it only ranks the pixels of this map; train with folds or validation samples."
            );
        }

        var stages = Stages(features.Images.Grid.Bounds);
        bool hasProbabilities = certainty.Probabilities is not null || stages.Any(stage => stage.NeedsProbabilities);
        int planes = hasProbabilities ? 2 + model.Legend.Count : 1;
        var mapper = new Mapper<int, WrittenMap>(
            model,
            tiling => OpenWriter(tiling, features.Seen, output, job),
            planes
        )
        {
            Stages = stages,
            KeepsProbabilities = hasProbabilities,
            Applicability = certainty.Applicability,
            EstimatesApplicability = EstimatesApplicability,
            Likeness = Likeness,
        };
        if (Objects is null)
        {
            return mapper.Run(features, job);
        }

        // Objects reach across tiles, so their classes are found before any tile is written.
        int[] allFeatures = [.. Enumerable.Range(0, model.Features.Count)];
        var voter = new Voter(model.Fitted, new PostProcessing(model.Smoothing, MajoritySize: 1), allFeatures);
        var votes = new ObjectVotes(features, Objects, [voter], voterOf: new int[Objects.Count], job.Step(0, 2));
        var byObjects = mapper with { OpenPredictor = () => new ObjectPredictor(votes, hasProbabilities) };
        var map = byObjects.Run(features, job.Step(1, 2));
        return map with { Objects = new ClassifiedObjects(votes, model, certainty.MinConfidence) };
    }

    private List<IMapStage<int>> Stages(Window map)
    {
        var stages = Objects is null
            ? new PostProcessing(model.Smoothing, MajoritySize).Stages(model.Legend.Count, map)
            : [];

        // This comes last, so that the confidence is that of the class which the map shows.
        if (certainty.NeedsConfidence)
        {
            stages.Add(
                new ConfidenceStage(model.Calibration, certainty.MinConfidence, isAfterFilter: MajoritySize > 1)
            );
        }

        return stages;
    }

    private ClassMapFiles OpenWriter(Tiling tiling, SeenSamples seen, Destination output, Job job)
    {
        bool isAsMeasured = model.WasMeasuredAs(isMapByObjects: Objects is not null) && !ChangesSmoothing;
        var areas = MeasuresAreas ? PixelAreas.IfKnown(tiling.Grid, output.AsSource(), job) : null;
        return new ClassMapFiles(
            output with
            {
                Seen = seen,
                Accuracy = isAsMeasured ? model.Accuracy : null,
                FormerAccuracy = model.Accuracy,
            },
            certainty.Remembering(seen),
            model.Legend,
            tiling
        )
        {
            Areas = areas,
        };
    }
}
