using SidecarRs.Geo.Images;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Regression;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Quantities;

/// <summary>What was mapped. The figures are null for a part that is all nodata.</summary>
/// <param name="ExtrapolatedPixels">These have a value beyond the lowest or the highest measurement.</param>
internal sealed record ValueMapResult(
    double? Minimum,
    double? Mean,
    double? Maximum,
    long NodataPixels,
    long ExtrapolatedPixels,
    long? InapplicablePixels
);

/// <summary>Sets up the mapper for a quantity, whose map may come with the two ends of its prediction interval.</summary>
internal sealed class QuantityMapper(Model<float> model, ValueCertaintyOptions certainty)
{
    // These are the value, the two ends of its interval, and the applicability.
    private const int Planes = 4;

    public ValueMapResult Run(BoundFeatures features, Destination output, Job job)
    {
        if ((certainty.Lower ?? certainty.Upper) is not null && model.Interval is null)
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
            Applicability = certainty.Applicability,
        };
        return mapper.Run(features, job);
    }
}
