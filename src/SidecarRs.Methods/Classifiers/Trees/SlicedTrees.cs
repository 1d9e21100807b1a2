using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>A tree that takes a block of pixels at once.</summary>
internal abstract class CompiledTree
{
    /// <summary>Every leaf adds 1 to its class.</summary>
    public abstract bool IsVoting { get; }

    /// <summary>How many sets of pixels it needs as scratch space.</summary>
    public abstract int SlotCount { get; }

    public abstract void Apply(ThresholdMasks masks, AlignedArray<PixelMask> slots, VoteTally tally);
}

/// <summary>
/// Trees compiled for <see cref="SlicedTreePredictor"/>. "Bit slicing" gives each pixel one bit of a wide word, so that
/// one AND takes hundreds of pixels through a split, without a branch.
/// </summary>
internal sealed class SlicedTrees
{
    /// <summary>About where following branches gets quicker than taking every step.</summary>
    public const int MostSteps = 800;

    // Adding scores leaf by leaf is slow, so trees of scores take steps for longer.
    private const int FactorForScores = 3;

    public SlicedTrees(TreeEnsemble model, int mostSteps)
    {
        DecisionTree[] trees = [.. model.Trees];
        Thresholds = new ThresholdIndex(model.FeatureCount, trees);
        DefaultLabel = CommonestLeaf(trees[0], model.ClassCount);
        bool votesFit = trees.Length < 1 << BitPlanes.Most;

        CompiledTree Compile(DecisionTree tree)
        {
            int[] splits = SplitsByLevel(tree);
            bool isVoting = votesFit && Array.TrueForAll(tree.Nodes, node => !node.IsLeaf || node.Value == 1);
            int? defaultLabel = isVoting ? DefaultLabel : null;
            bool isOfOneClass = Array.TrueForAll(tree.Nodes, node =>
                !node.IsLeaf || node.Target == tree.Nodes[^1].Target
            );
            bool takesSteps = isVoting
                ? splits.Length <= mostSteps
                : isOfOneClass && splits.Length <= FactorForScores * mostSteps;
            return takesSteps
                ? new SteppedTree(tree, splits, Thresholds, defaultLabel)
                : new BranchedTree(tree, splits, Thresholds, defaultLabel);
        }

        Trees = Array.ConvertAll(trees, Compile);
    }

    public ThresholdIndex Thresholds { get; }

    public CompiledTree[] Trees { get; }

    /// <summary>Votes for this class are not counted. It gets those that no other does.</summary>
    public int DefaultLabel { get; }

    private static int[] SplitsByLevel(DecisionTree tree)
    {
        int[] splits = new int[tree.Nodes.Length / 2];
        for (int done = 0, found = 1; done < splits.Length; done++)
        {
            int node = splits[done];
            foreach (int child in (ReadOnlySpan<int>)[node + 1, tree.Nodes[node].Target])
            {
                if (!tree.Nodes[child].IsLeaf)
                {
                    splits[found++] = child;
                }
            }
        }

        return splits;
    }

    private static int CommonestLeaf(DecisionTree tree, int classCount)
    {
        int[] leaves = new int[classCount];
        foreach (var leaf in Array.FindAll(tree.Nodes, node => node.IsLeaf))
        {
            leaves[leaf.Target]++;
        }

        return Array.IndexOf(leaves, leaves.Max());
    }
}
