using SidecarRs.Geo.Samples;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Inputs.FeatureSets;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Comparing;

internal sealed record NamedTrainingData(string Name, TrainingData<int> Data);

/// <summary>Several feature sets on the same samples.</summary>
internal static class ComparedFeatureSets
{
    private const string BandsName = "bands";

    /// <summary>A sample counts only if it has the features of every set, so all sets are tested on the same samples.</summary>
    /// <param name="files">If there are none, only the bands are used.</param>
    public static NamedTrainingData[] Load(
        IReadOnlyList<Source> files,
        bool withBands,
        SampleOptions options,
        ValidationOptions validation,
        Job job
    )
    {
        var loader = ClassTask.LoaderOf(options, validation);
        if (files.Count == 0)
        {
            return [new NamedTrainingData(BandsName, loader.Load(job))];
        }

        int steps = files.Count + 1;
        var sets = new List<NamedTrainingData>();
        if (withBands)
        {
            sets.Add(new NamedTrainingData(BandsName, loader.Load(job.Step(0, steps))));
        }

        foreach (var file in files)
        {
            var features = FeatureSetFile.Read(file);
            var data = (loader with { Options = options with { Bands = [] } }).Load(
                job.Step(sets.Count, steps),
                features
            );
            string name = Path.GetFileNameWithoutExtension(file.Name);
            bool isTaken = sets.Any(other => other.Name == name);
            sets.Add(new NamedTrainingData(isTaken ? $"set {sets.Count + 1}" : name, data));
        }

        return OnSharedSamples(sets, job);
    }

    /// <param name="sets">All of these come from the same labelled pixels.</param>
    public static NamedTrainingData[] OnSharedSamples(List<NamedTrainingData> sets, Job job)
    {
        int[] trainingIds = SharedIds([.. sets.Select(set => set.Data.Samples)], job);
        int[] holdoutIds = [];
        if (sets[0].Data.Holdout is not null)
        {
            holdoutIds = SharedIds([.. sets.Select(set => set.Data.Holdout!.Samples)], job);
        }

        return
        [
            .. sets.Select(set =>
                set with
                {
                    Data = set.Data.WithSamples(ClassSampleReader.Instance, trainingIds, holdoutIds, job),
                }
            ),
        ];
    }

    private static int[] SharedIds(LabelledSamples<int>[] sets, Job job)
    {
        int[] shared = sets[0].Ids;
        foreach (var set in sets[1..])
        {
            shared = [.. shared.Intersect(set.Ids)];
        }

        if (shared.Length == 0)
        {
            throw new InputException("features", "no sample has the features of every set; compare fewer sets.");
        }

        if (shared.Length < sets.Max(set => set.Ids.Length))
        {
            job.Warn(
                $"Only the {Phrase.Count(shared.Length, "sample")} that have the features of every set were used."
            );
        }

        return shared;
    }
}
