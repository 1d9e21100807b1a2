using SidecarRs.Geo.Images;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Context;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Sampling;

namespace SidecarRs.Tools.Validating;

/// <summary>The spatial steps that follow every model that is trained on some samples, in the folds as in the map.</summary>
/// <param name="SmoothingRadius">0 for none.</param>
/// <param name="MajoritySize">1 for none.</param>
internal sealed record SpatialPlan(int SmoothingRadius, int MajoritySize)
{
    public static SpatialPlan None { get; } = new(SmoothingRadius: 0, MajoritySize: 1);

    /// <summary>Null for one that is fitted to the pixels of the samples, whatever their labels.</summary>
    public EdgeGuide? Guide { get; init; }

    public bool IsNone => SmoothingRadius == 0 && MajoritySize <= 1;

    /// <summary>To follow "after".</summary>
    public string Description =>
        (SmoothingRadius > 0, MajoritySize > 1) switch
        {
            (true, true) => "the smoothing and the majority filter",
            (true, false) => "the smoothing",
            _ => "the majority filter",
        };

    /// <param name="trainings">On these samples' features, of which a search may have kept only some.</param>
    public SpatialSteps[] For(IEnumerable<Training> trainings, TrainingData data, Job job)
    {
        var features = data.Samples.Features;
        var sample = new Lazy<NeighbourSample>(() =>
            NeighbourSampler.At(data.Images!.BindOwn(features), data.Samples.Places, job)
        );
        return [.. trainings.Select(training => new SpatialSteps(SmoothingAfter(training), Math.Max(1, MajoritySize)))];

        Smoothing? SmoothingAfter(Training training)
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
