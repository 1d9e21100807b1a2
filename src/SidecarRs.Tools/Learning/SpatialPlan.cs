using SidecarRs.Geo.Images;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Context;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Learning;

/// <summary>The spatial steps that follow every model that is trained on some samples, in the folds as in the map.</summary>
/// <param name="SmoothingRadius">0 for none.</param>
/// <param name="MajoritySize">1 for none.</param>
internal sealed record SpatialPlan(int SmoothingRadius, int MajoritySize)
{
    public static SpatialPlan None { get; } = new(SmoothingRadius: 0, MajoritySize: 1);

    /// <summary>If it is null, a guide is fitted to the pixels of the samples, whatever their labels.</summary>
    public EdgeGuide? Guide { get; init; }

    public bool IsNone => SmoothingRadius == 0 && MajoritySize <= 1;

    /// <summary>Names the steps, in words that can follow "after".</summary>
    public string Description =>
        (SmoothingRadius > 0, MajoritySize > 1) switch
        {
            (true, true) => "the smoothing and the majority filter",
            (true, false) => "the smoothing",
            _ => "the majority filter",
        };

    /// <param name="trainings">These were trained on these samples' features, of which a search may have kept only some.</param>
    public PostProcessing[] For<TTarget>(
        IEnumerable<Training<TTarget>> trainings,
        LabelledSamples<TTarget> samples,
        ImageSeries? images,
        Job job
    )
    {
        var features = samples.Features;
        var sample = new Lazy<NeighbourSample>(() =>
            NeighbourSampler.At(images!.BindOwn(features), samples.Places, job)
        );
        return
        [
            .. trainings.Select(training => new PostProcessing(SmoothingAfter(training), Math.Max(1, MajoritySize))),
        ];

        Smoothing? SmoothingAfter(Training<TTarget> training)
        {
            if (SmoothingRadius == 0)
            {
                return null;
            }

            int[] kept = training.FeaturesAmong(features.Count);
            return Guide is null
                ? Smoothing.Fit(SmoothingRadius, sample.Value.WithFeatures(kept), job)
                : Smoothing.Of(SmoothingRadius, Guide, features.Subset(kept).Features);
        }
    }
}
