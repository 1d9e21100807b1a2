using SidecarRs.Geo.Images;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Studies;

/// <summary>Converts between the options of a study's samples and those of its images.</summary>
internal static class StudySamples
{
    public static ImageOptions Images(this SampleOptions samples) =>
        new()
        {
            Input = samples.Input,
            Bands = samples.Bands,
            Dates = samples.Dates,
            Reading = samples.Reading,
            Mask = samples.Mask,
        };

    /// <summary>The same samples on images that may have been prepared.</summary>
    public static SampleOptions On(this SampleOptions samples, ImageOptions images) =>
        samples with
        {
            Input = images.Input,
            Bands = images.Bands,
            Dates = images.Dates,
            Reading = images.Reading,
        };

    /// <summary>Several feature sets on the samples that have all of them.</summary>
    public static NamedTrainingData[] Load(
        this SampleOptions samples,
        IReadOnlyList<(string Name, BoundFeatures Features)> sets,
        ValidationOptions validation,
        Job job
    )
    {
        var loaded = new List<NamedTrainingData>();
        foreach (var (name, features) in sets)
        {
            var step = job.Step(loaded.Count, sets.Count);
            loaded.Add(new NamedTrainingData(name, ClassTask.LoaderOf(samples, validation).Load(features, step)));
        }

        var shared = ComparedFeatureSets.OnSharedSamples(loaded, job);
        shared[0].Data.RequireHeldOut();
        return shared;
    }
}
