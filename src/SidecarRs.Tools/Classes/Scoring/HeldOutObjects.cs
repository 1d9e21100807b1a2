using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Learning;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Classes.Scoring;

/// <summary>Gives held-out samples the class of their whole object, by the model that has seen none of it.</summary>
internal static class HeldOutObjects
{
    /// <param name="reference">These are the test samples' classes, as labels of the training samples.</param>
    public static HeldOutMap Run(
        TrainingData<int> data,
        int[] reference,
        IReadOnlyList<HeldOutFold<int>> folds,
        Job job
    )
    {
        var objects = data.Objects!;
        int[] owners = objects.At(data.TestSamples.Places, job.Silent());
        var tests = folds
            .Index()
            .SelectMany(fold => fold.Item.Rows, (fold, row) => (Fold: fold.Index, Row: row))
            .Where(test => owners[test.Row] >= 0)
            .ToArray();
        int[] foldOf = [.. Enumerable.Repeat(-1, objects.Count)];
        Array.ForEach(tests, test => foldOf[owners[test.Row]] = test.Fold);

        int[] labels = [.. Enumerable.Repeat(Classifier.NoLabel, reference.Length)];
        var predictions = new List<HeldOutPrediction>();
        if (tests.Length == 0)
        {
            return new HeldOutMap(labels, predictions, IsPartial: false);
        }

        var features = data.Images!.BindOwn(data.Samples.Features);
        var steps = data.Spatial.For(folds.Select(fold => fold.Training), data.Samples, data.Images, job);
        var voters = folds.Zip(steps, (fold, own) =>
            new Voter(fold.Training.Model, own, fold.Training.FeaturesAmong(features.Features.Count))
        );
        var votes = new ObjectVotes(features, objects, [.. voters], foldOf, job);
        foreach (var (fold, row) in tests.Where(test => votes.Labels[owners[test.Row]] >= 0).OrderBy(test => test.Row))
        {
            int owner = owners[row];
            var sample = (row, data.TestSamples.Set.Groups[row], reference[row]);
            predictions.Add(
                HeldOutPrediction.Of(folds[fold], sample, votes.Labels[owner], label => votes.Probability(owner, label))
            );
            labels[row] = predictions[^1].Mapped;
        }

        return new HeldOutMap(labels, predictions, IsPartial: false);
    }
}
