using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Independence;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Objects;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Sampling;

/// <summary>Validation samples, with the same features as the training ones.</summary>
internal sealed record Holdout(LabelledSamples Samples, LegendUnion Classes)
{
    private const int MostSamples = 1_000_000;
    private const string Remedy = "give independent samples, or none for cross-validation";

    /// <summary>Why they are not independent; null if they are.</summary>
    public string? Dependence { get; init; }

    public static Holdout Load(Source file, Field classField, SampleOptions options, TrainingData data, Job job)
    {
        var (training, images) = (data.Samples, data.Images);
        var source = new SampleSource(file, classField)
        {
            Merges = options.Merge,
            IsReference = true,
            Judged = training.Legend,
            Fill = options.Reading.Fill,
            Most = MostSamples,
        };
        var samples = images is null
            ? SampleTable.Read(source, [], training.Features, job)
            : LabelledSamples.Extract(images.BindOwn(training.Features), source, job);
        RefuseTheTrainingSamples(samples, training, options);

        string? dependence = null;
        Exclude(samples.FindIn(training.AsSeen()), "used for training too");
        Exclude(samples.FindIn(training.Features.Seen), "used to make the features");
        if (training.Features.Halo > 0 && dependence is null)
        {
            var trainedOn = new PixelIndex(training.Places);
            bool[] overlap = Array.ConvertAll(samples.Places, place =>
                trainedOn.WindowsOverlap(place, training.Features.Halo)
            );
            Exclude(overlap, "so near to training samples that their features' windows overlap");
        }

        if (data.Objects is { } objects)
        {
            var trainedIn = objects.At(training.Places, job.Silent()).Where(owner => owner >= 0).ToHashSet();
            Exclude(
                Array.ConvertAll(objects.At(samples.Places, job.Silent()), trainedIn.Contains),
                "in objects that hold training samples"
            );
            samples = ObjectSplitting.Regroup(samples, objects.At(samples.Places, job.Silent()), job);
        }

        return Of(samples, training, job) with
        {
            Dependence = dependence,
        };

        void Exclude(bool[] seen, string deed)
        {
            var judges = Judges.Among(seen, samples.Set.Pieces, samples.Set.Labels, samples.Legend, file, deed, job);
            samples = samples.WithIds(samples.Ids.Gather(judges.Rows), job);
            dependence ??= judges.Dependence;
        }
    }

    public static Holdout Of(LabelledSamples samples, LabelledSamples training, Job job) =>
        new(samples, LegendUnion.Of(training.Legend, samples.Legend, samples.Source.Parameter, job));

    /// <summary>The plainest mistake is refused, since cross-validation gives what the analyst wanted.</summary>
    private static void RefuseTheTrainingSamples(
        LabelledSamples samples,
        LabelledSamples training,
        SampleOptions options
    )
    {
        var file = samples.Source;
        if (options.Table?.Location == file.Location)
        {
            throw file.Fault($"it is the training table itself; {Remedy}.");
        }

        if (samples.Grid is not null && training.Places.ToHashSet().IsSupersetOf(samples.Places))
        {
            throw file.Fault($"all samples in '{file.Name}' are used for training too; {Remedy}.");
        }
    }
}
