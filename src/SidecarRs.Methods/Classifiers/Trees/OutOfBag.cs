namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>What a forest's trees make of the samples that they were not grown on.</summary>
/// <param name="Error">Null when every tree saw every sample.</param>
/// <param name="Importance">Per feature, the accuracy that a tree loses on average when the feature is permuted.</param>
public sealed record OutOfBag(double? Error, double[] Importance)
{
    internal static OutOfBag Measure(DecisionTree[] trees, Func<int, (int[] Weights, SeededRandom Random)> bootstrap, SampleSet samples, Job job)
    {
        int[][] votes = [.. samples.Labels.Select(_ => new int[samples.ClassCount])];
        double[][] losses = job.Map(trees.Length, tree =>
        {
            var (weights, random) = bootstrap(tree);
            int[] unseen = samples.RowsWhere(row => weights[row] == 0);
            int[] labels = Array.ConvertAll(unseen, row => trees[tree].Walk(samples.Columns, row).Target);
            for (int i = 0; i < unseen.Length; i++)
            {
                Interlocked.Increment(ref votes[unseen[i]][labels[i]]);
            }

            return PermutationLoss(trees[tree], samples, unseen, labels, random);
        });

        int[] judged = samples.RowsWhere(row => votes[row].Max() > 0);
        return new OutOfBag(
            judged.Length == 0 ? null : judged.Count(row => Array.IndexOf(votes[row], votes[row].Max()) != samples.Labels[row]) / (double)judged.Length,
            [.. Enumerable.Range(0, samples.FeatureCount).Select(feature => losses.Average(loss => loss[feature]))]);
    }

    // Only a feature on a sample's own path can change its leaf, so the others are not tried.
    private static double[] PermutationLoss(DecisionTree tree, SampleSet samples, int[] unseen, int[] labels, SeededRandom random)
    {
        double[] loss = new double[samples.FeatureCount];
        int[] donors = [.. unseen], triedFor = [.. loss.Select(_ => -1)];
        random.Shuffle(donors);
        var nodes = tree.Nodes;
        for (int i = 0; i < unseen.Length; i++)
        {
            int row = unseen[i], truth = samples.Labels[row];
            for (int node = 0; !nodes[node].IsLeaf; node = tree.Next(node, samples.Columns[nodes[node].Feature][row]))
            {
                int feature = nodes[node].Feature, other = node;
                if (triedFor[feature] == i)
                {
                    continue;
                }

                triedFor[feature] = i;
                while (!nodes[other].IsLeaf)
                {
                    other = tree.Next(other, samples.Columns[nodes[other].Feature][nodes[other].Feature == feature ? donors[i] : row]);
                }

                loss[feature] += ((labels[i] == truth ? 1.0 : 0) - (nodes[other].Target == truth ? 1 : 0)) / unseen.Length;
            }
        }

        return loss;
    }
}
