using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Classes.Scoring;

/// <param name="Labels">For each sample, this is the map's class as a label of the training samples. It is negative if it was not tested.</param>
/// <param name="Predictions">These are taken before any majority filter, as the model's confidence is.</param>
/// <param name="IsPartial">Some samples were passed over, to save time.</param>
internal sealed record HeldOutMap(int[] Labels, List<HeldOutPrediction> Predictions, bool IsPartial);

/// <summary>
/// Maps the surroundings of held-out samples with the model that has not seen them, through the same steps as the final
/// map. So a figure is that of the whole chain.
/// </summary>
/// <param name="reference">These are the test samples' classes, as labels of the training samples.</param>
internal sealed class HeldOutMapper(TrainingData<int> data, int[] reference)
{
    // Samples all over a large image would have it mapped once for each fold. So many pixels tell as much.
    private const long MostMappedPixels = 25_000_000;

    public HeldOutMap Run(IReadOnlyList<HeldOutFold<int>> folds, Job job)
    {
        int[] labels = [.. Enumerable.Repeat(Classifier.NoLabel, reference.Length)];
        var predictions = new List<HeldOutPrediction>();
        if (folds.Count == 0)
        {
            return new HeldOutMap(labels, predictions, IsPartial: false);
        }

        var features = data.Images!.BindOwn(data.Samples.Features);
        var steps = data.Spatial.For(folds.Select(fold => fold.Training), data.Samples, data.Images, job);
        int halo = steps[0].Halo;

        (int Fold, int Row)[] tests = [.. folds.SelectMany((fold, index) => fold.Rows.Select(row => (index, row)))];
        var places = Array.ConvertAll(tests, test => data.TestSamples.Sites[test.Row].Place);
        var tiling = features.TilingFor(outputPlanes: data.Samples.Legend.Count, halo);
        var allPatches = Patches.Around(places, tiling, halo + (features.Features.Halo / 2));
        var patches = folds.Count == 1 ? allPatches : Affordable(allPatches, patch => FoldsIn(patch).Count(), halo);

        TilePipeline.Run(
            patches.Length,
            job,
            OpenWorker,
            (worker, index) => Test(worker, patches[index]),
            (_, found) => Record(found)
        );
        return new HeldOutMap(
            labels,
            [.. predictions.OrderBy(one => one.Row)],
            IsPartial: patches.Length < allPatches.Length
        );

        IEnumerable<IGrouping<int, int>> FoldsIn(Patch patch) =>
            patch.Members.GroupBy(member => tests[member].Fold, member => tests[member].Row);

        MappingWorker<int> OpenWorker()
        {
            var classifiers = folds.Select(
                (fold, index) => ClassifierOf(fold, steps[index], features.Images.Grid.Bounds)
            );
            return new MappingWorker<int>(features.OpenReader(job), [.. classifiers], job.Cancellation);
        }

        List<(int Label, HeldOutPrediction Prediction)> Test(MappingWorker<int> worker, Patch patch)
        {
            var read = worker.Read(patch.Window);
            var found = new List<(int, HeldOutPrediction)>();
            foreach (var rows in FoldsIn(patch))
            {
                var fold = folds[rows.Key];
                float[][] own = read.Values.Gather(fold.Training.FeaturesAmong(read.Values.Length));
                found.AddRange(AtSamples(worker.Predict(read with { Values = own }, rows.Key), fold, rows));
            }

            return found;
        }

        void Record(List<(int Label, HeldOutPrediction Prediction)> found)
        {
            foreach (var (label, prediction) in found)
            {
                labels[prediction.Row] = label;
                predictions.Add(prediction);
            }
        }
    }

    private static MapChain<int> ClassifierOf(HeldOutFold<int> fold, PostProcessing steps, Window map)
    {
        var classifier = fold.Training.Model;
        return new MapChain<int>(classifier, steps.Stages(classifier.ClassCount, map), keepProbabilities: true);
    }

    /// <summary>All the patches, or as many random ones as take a bounded time.</summary>
    private Patch[] Affordable(Patch[] patches, Func<Patch, int> countFolds, int halo)
    {
        int[] order = [.. Enumerable.Range(0, patches.Length)];
        new SeededRandom(data.Validation.Seed).Shuffle(order);

        var taken = new List<int>();
        long pixels = 0;
        foreach (int index in order.TakeWhile(_ => pixels < MostMappedPixels))
        {
            pixels += (long)patches[index].Window.Grow(halo).Pixels * countFolds(patches[index]);
            taken.Add(index);
        }

        return patches.Gather([.. taken.Order()]);
    }

    private IEnumerable<(int Label, HeldOutPrediction Prediction)> AtSamples(
        Predictions<int> map,
        HeldOutFold<int> fold,
        IEnumerable<int> rows
    )
    {
        int[] likeliest = data.Spatial.MajoritySize > 1 ? map.LikeliestClasses() : map.Targets;
        foreach (int row in rows)
        {
            var (column, imageRow) = data.TestSamples.Sites[row].Place;
            int pixel = map.Window.IndexOf(column, imageRow);
            if (map.Targets[pixel] == Classifier.NoLabel || likeliest[pixel] == Classifier.NoLabel)
            {
                continue;
            }

            var prediction = HeldOutPrediction.Of(
                fold,
                (row, data.TestSamples.Set.Groups[row], reference[row]),
                likeliest[pixel],
                label => map.Probabilities[label][pixel]
            );
            yield return (fold.OriginalLabels[map.Targets[pixel]], prediction);
        }
    }
}
