using System.Numerics.Tensors;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>A classifier with the steps that follow it, and the features that it takes among those that are read.</summary>
internal sealed record Voter(FittedModel<int> Classifier, PostProcessing Steps, int[] Features);

/// <summary>Each object's class probabilities: the means of those of its pixels.</summary>
internal sealed class ObjectVotes
{
    private readonly ObjectMeans means;

    /// <param name="voterOf">For each object, this says which voter classifies it. It is negative for none.</param>
    public ObjectVotes(BoundFeatures features, ObjectLayer objects, Voter[] voters, int[] voterOf, Job job)
    {
        Objects = objects;
        ClassCount = voters.Max(voter => voter.Classifier.ClassCount);
        means = new ObjectMeans(objects.Count, ClassCount);
        int halo = voters[0].Steps.Halo;
        var tiling = features.TilingFor(2 + ClassCount, halo);
        var windows = WindowsToRead(tiling, objects.Bounds.Where((_, index) => voterOf[index] >= 0));

        ObjectWorker<MappingWorker<int>> Open()
        {
            var classifiers = voters.Select(voter => new MapChain<int>(
                voter.Classifier,
                voter.Steps.Stages(voter.Classifier.ClassCount, objects.Grid.Bounds),
                keepProbabilities: true
            ));
            return new(
                new MappingWorker<int>(features.OpenReader(job), [.. classifiers], job.Cancellation),
                objects.OpenReader()
            );
        }

        List<ObjectSums> Vote(ObjectWorker<MappingWorker<int>> worker, int index)
        {
            int[] owners = worker.Objects.Read(windows[index]);
            var read = worker.Pixels.Read(windows[index]);
            var sums = new List<ObjectSums>();
            var inWindow = owners.Distinct().Where(owner => owner >= 0).Select(owner => voterOf[owner]);
            foreach (int voter in inWindow.Distinct().Where(voter => voter >= 0))
            {
                var ownFeatures = read with { Values = read.Values.Gather(voters[voter].Features) };
                float[][] own = worker.Pixels.Predict(ownFeatures, voter).Probabilities;

                // A fold may lack some classes.
                float[][] planes = [.. own, .. Enumerable.Repeat(new float[owners.Length], ClassCount - own.Length)];
                int[] ofVoter = Array.ConvertAll(owners, owner =>
                    owner >= 0 && voterOf[owner] == voter ? owner : ObjectLayer.NoObject
                );
                sums.Add(ObjectSums.Of(ofVoter, planes));
            }

            return sums;
        }

        TilePipeline.Run(windows.Length, job, Open, Vote, (_, sums) => sums.ForEach(means.Add));
        Labels =
        [
            .. means.Pixels.Select(
                (pixels, index) => pixels > 0 ? TensorPrimitives.IndexOfMax(means[index]) : Classifier.NoLabel
            ),
        ];
    }

    public ObjectLayer Objects { get; }

    public int ClassCount { get; }

    /// <summary>Each object's likeliest class, among those of its voter.</summary>
    public int[] Labels { get; }

    /// <summary>The number of pixels that voted in each object.</summary>
    public int[] Pixels => means.Pixels;

    public float Probability(int index, int label) => means[index][label];

    /// <summary>Gives the part of each tile that these objects reach.</summary>
    private static Window[] WindowsToRead(Tiling tiling, IEnumerable<Window> objects)
    {
        var byTile = new SortedDictionary<int, Window>();
        foreach (var bounds in objects)
        {
            foreach (int tile in tiling.IndicesUnder(bounds))
            {
                var part = tiling[tile].Intersect(bounds);
                byTile[tile] = byTile.TryGetValue(tile, out var known) ? known.Union(part) : part;
            }
        }

        return [.. byTile.Values];
    }
}
