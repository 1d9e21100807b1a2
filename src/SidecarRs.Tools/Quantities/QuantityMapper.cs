using SidecarRs.Geo.Images;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Regression;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Quantities;

/// <summary>Sets up the mapper for a quantity, whose map may come with the two ends of its prediction interval.</summary>
internal sealed class QuantityMapper(Model<float> model, ValueCertaintyOptions certainty)
{
    // These are the value, the two ends of its interval, and the applicability.
    private const int Planes = 4;

    public bool EstimatesApplicability { get; init; }

    public LikenessCheck<float>? Likeness { get; init; }

    public ValueMapResult Run(BoundFeatures features, Destination output, Job job)
    {
        bool needsInterval = (certainty.Lower ?? certainty.Upper) is not null;
        if (needsInterval && model.Interval is null)
        {
            throw new InputException(
                certainty.Lower is null ? "upper" : "lower",
                $"an interval needs {PredictionInterval.FewestErrors} or more held-out plots; train with folds and more plots, or leave it out."
            );
        }

        QuantityMapFiles OpenWriter(Tiling tiling) =>
            new(model, output with { Seen = features.Seen }, certainty, tiling, job);
        var mapper = new Mapper<float, ValueMapResult>(model, OpenWriter, Planes)
        {
            Stages = needsInterval ? [new IntervalStage(model.Interval!, job.SilentOnOneThread())] : [],
            Applicability = certainty.Applicability,
            EstimatesApplicability = EstimatesApplicability,
            Likeness = Likeness,
        };
        return mapper.Run(features, job);
    }

    /// <summary>Gives each value the two ends of its interval.</summary>
    private sealed class IntervalStage(PredictionInterval interval, Job job) : IMapStage<float>
    {
        public int Halo => 0;

        public bool NeedsProbabilities => false;

        public Predictions<float> Apply(
            Predictions<float> predictions,
            PlanePool memory,
            CancellationToken cancellation
        )
        {
            var (lower, upper) = interval.Around(predictions.Targets, predictions.FeaturesInWindow(), job);
            return predictions with { IntervalEnds = [lower, upper] };
        }
    }
}
