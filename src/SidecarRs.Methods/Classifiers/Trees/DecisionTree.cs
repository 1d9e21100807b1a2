namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>A split sends x ≤ Value to the next node and the rest to Target. A leaf adds Value to its class's score.</summary>
/// <param name="Feature">This is the feature of a split. It is negative in a leaf.</param>
/// <param name="Target">This is a split's right child, or a leaf's class.</param>
public readonly record struct TreeNode(int Feature, float Value, int Target)
{
    public bool IsLeaf => Feature < 0;

    public static TreeNode Leaf(int label, float score) => new(-1, score, label);
}

/// <param name="Nodes">Depth first, left before right.</param>
public sealed record DecisionTree(TreeNode[] Nodes)
{
    /// <summary>The plain walk to the leaf that a sample reaches, which the faster ones must agree with.</summary>
    public TreeNode Walk(float[][] columns, int row)
    {
        int node = 0;
        while (!Nodes[node].IsLeaf)
        {
            var (feature, threshold, right) = Nodes[node];
            node = columns[feature][row] <= threshold ? node + 1 : right;
        }

        return Nodes[node];
    }

    /// <summary>Whether the nodes form exactly one tree over these features and classes.</summary>
    internal bool IsValid(int featureCount, int classCount)
    {
        // Walking depth first must meet the nodes in the order in which they are stored.
        var waiting = new Stack<int>([0]);
        for (int index = 0; index < Nodes.Length; index++)
        {
            var node = Nodes[index];
            bool isInPlace = waiting.TryPop(out int expected) && expected == index;
            bool isInRange = node.IsLeaf ? (uint)node.Target < classCount : node.Feature < featureCount;
            if (!isInPlace || !isInRange || !float.IsFinite(node.Value))
            {
                return false;
            }

            if (!node.IsLeaf)
            {
                waiting.Push(node.Target);
                waiting.Push(index + 1);
            }
        }

        return waiting.Count == 0;
    }
}
