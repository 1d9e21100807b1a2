using System.Collections.Concurrent;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>How a forest's trees do on the samples that they were not grown on (Breiman 2001, sections 3 and 10).</summary>
/// <param name="Curve">The error of the first tree, the first two, and so on; null until a sample is out of bag.</param>
/// <param name="Importance">For each feature, this is the accuracy that a tree loses on average when the feature is permuted.</param>
public sealed record OutOfBag(double?[] Curve, double[] Importance)
{
    // Bounds the memory that the trees' votes take while they wait to be counted in order.
    private const int TreesAtOnce = 32;

    public double? Error => Curve[^1];

    internal static OutOfBag Measure(
        DecisionTree[] trees,
        Func<int, Bootstrap> bootstrapOf,
        SampleSet<int> samples,
        Job job
    )
    {
        var ballot = new Ballot(samples);
        int[] allRows = [.. Enumerable.Range(0, samples.Count)];
        var idleWalks = new ConcurrentStack<OutOfBagWalk>();
        TreeTest Test(int tree)
        {
            var (draws, random) = bootstrapOf(tree);
            int[] rows = TreeBuilder.RowsAmong(allRows, draws, drawn: false);
            int[] donors = [.. rows];
            random.Shuffle(donors);

            var walk = idleWalks.TryPop(out var idle) ? idle : new OutOfBagWalk(samples);
            var (votes, lost) = walk.Run(trees[tree], rows, donors);
            idleWalks.Push(walk);
            return new TreeTest(rows, votes, Array.ConvertAll(lost, count => count / (double)Math.Max(1, rows.Length)));
        }

        var curve = new List<double?>();
        double[] importance = new double[samples.FeatureCount];
        int[][] batches = [.. Enumerable.Range(0, trees.Length).Chunk(TreesAtOnce)];
        foreach (var (index, batch) in batches.Index())
        {
            var batchJob = job.Step(index, batches.Length);
            var tests = batchJob.Map(batch.Length, i => Test(batch[i]));
            foreach (var test in tests)
            {
                ballot.Add(test);
                curve.Add(ballot.Error);
                TensorPrimitives.MultiplyAdd(test.AccuracyLost, 1.0 / trees.Length, importance, importance);
            }
        }

        return new OutOfBag([.. curve], importance);
    }

    /// <summary>What one tree makes of its out-of-bag rows.</summary>
    private sealed record TreeTest(int[] Rows, int[] Votes, double[] AccuracyLost);

    /// <summary>The running majority vote on each sample. A tie goes to the first class, as in prediction.</summary>
    private sealed class Ballot(SampleSet<int> samples)
    {
        private readonly int[] votes = new int[samples.Count * samples.ClassCount];
        private readonly int[] leaders = [.. Enumerable.Repeat(Classifier.NoLabel, samples.Count)];
        private int votedOn;
        private int right;

        public double? Error => votedOn == 0 ? null : (votedOn - right) / (double)votedOn;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(TreeTest test)
        {
            for (int i = 0; i < test.Rows.Length; i++)
            {
                Vote(test.Rows[i], test.Votes[i]);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Vote(int row, int label)
        {
            var counts = votes.AsSpan(row * samples.ClassCount, samples.ClassCount);
            counts[label]++;

            int leader = leaders[row];
            if (leader == Classifier.NoLabel)
            {
                votedOn++;
            }
            else if (counts[label] < counts[leader] || (counts[label] == counts[leader] && label >= leader))
            {
                return;
            }

            leaders[row] = label;
            right += label == samples.Labels[row] ? 1 : 0;
            right -= leader == samples.Labels[row] ? 1 : 0;
        }
    }
}
