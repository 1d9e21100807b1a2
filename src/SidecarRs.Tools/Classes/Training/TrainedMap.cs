using SidecarRs.Geo.Images;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Classes.Training;

/// <summary>Maps classes with a model that has just been trained, through the same steps as its test samples went.</summary>
internal sealed record TrainedMap(Destination Output)
{
    public CertaintyOptions Certainty { get; init; } = new();

    public ObjectOptions Objects { get; init; } = new();

    public WrittenMap Make(TrainedClassifier trained, BoundFeatures features, Job job)
    {
        var data = trained.Plan.Data;
        var mapper = new ClassMapper(trained.Model, Certainty)
        {
            MajoritySize = data.Spatial.MajoritySize,
            MeasuresAreas = true,
            EstimatesApplicability = true,
            Objects = data.ObjectsOn(features.Images, job),
        };
        var plan = job.Plan();
        var classifying = plan.Add(1, "Classifying");
        var finishing = plan.Add(0);

        var map = mapper.Run(features, Output, classifying.Begin());
        map.Objects?.Finish(Objects, HeldOutObjectClasses(trained, job), finishing.Begin());
        return map;
    }

    /// <summary>A parcel that trained the model is checked by the fold that held it out.</summary>
    private Dictionary<long, (int Label, float Probability)> HeldOutObjectClasses(TrainedClassifier trained, Job job)
    {
        var classes = new Dictionary<long, (int, float)>();
        if (Objects.DeclaredField is null)
        {
            return classes;
        }

        var data = trained.Plan.Data;
        int[] owners = data.Objects!.At(data.TestSamples.Places, job.Silent());
        foreach (var prediction in trained.Scores.Predictions.Where(one => owners[one.Row] >= 0))
        {
            classes.TryAdd(data.Objects.Ids[owners[prediction.Row]], (prediction.Mapped, prediction.Confidence));
        }

        return classes;
    }
}
