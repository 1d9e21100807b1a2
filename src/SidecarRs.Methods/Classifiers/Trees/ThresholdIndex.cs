namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Numbers the distinct thresholds of some trees, feature by feature and in ascending order.</summary>
internal sealed class ThresholdIndex
{
    /// <summary>Each feature's numbers begin at a multiple of this.</summary>
    public const int GroupSize = 8;

    public ThresholdIndex(int featureCount, DecisionTree[] trees)
    {
        HashSet<float>[] distinct = [.. Enumerable.Range(0, featureCount).Select(_ => new HashSet<float>())];
        foreach (var tree in trees)
        {
            foreach (var split in Array.FindAll(tree.Nodes, node => !node.IsLeaf))
            {
                distinct[split.Feature].Add(split.Value);
            }
        }

        Thresholds = new float[featureCount][];
        Rankers = new ThresholdRanker?[featureCount];
        FirstGroup = new int[featureCount + 1];
        for (int feature = 0; feature < featureCount; feature++)
        {
            float[] own = [.. distinct[feature]];
            Array.Sort(own);
            Thresholds[feature] = own;
            Rankers[feature] = own.Length > FewThresholds.Most ? new ThresholdRanker(own) : null;

            // There is one number more than thresholds, for the pixels above them all.
            FirstGroup[feature + 1] = FirstGroup[feature] + (own.Length / GroupSize) + 1;
        }
    }

    /// <summary>The thresholds of each feature.</summary>
    public float[][] Thresholds { get; }

    /// <summary>Each feature's ranker. It is null for a feature with few thresholds.</summary>
    public ThresholdRanker?[] Rankers { get; }

    /// <summary>Each feature's first group. The last entry is the total.</summary>
    public int[] FirstGroup { get; }

    public int NumberOf(TreeNode split) =>
        (FirstGroup[split.Feature] * GroupSize) + Array.BinarySearch(Thresholds[split.Feature], split.Value);
}
