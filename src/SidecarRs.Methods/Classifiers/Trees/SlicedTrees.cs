using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Takes the pixels out of one slot, and adds them to the left or the right one.</summary>
/// <param name="Mask">Which mask tells the pixels that go left.</param>
internal readonly record struct SplitStep(int Mask, ushort Source, ushort Left, ushort Right);

/// <summary>A slot where pixels end up: a leaf, or a subtree that they go on through one by one.</summary>
internal readonly record struct TreeExit(ushort Slot, int Node);

/// <summary>One tree as steps between slots, each of which holds a set of pixels. All pixels start in slot 0.</summary>
internal sealed record TreeProgram(SplitStep[] Steps, TreeExit[] Exits, int SlotCount);

/// <summary>
/// Trees compiled for <see cref="SlicedTreePredictor"/>. "Bit slicing" gives each pixel one bit of a wide word, so that
/// one AND takes hundreds of pixels through a split, without a branch.
/// </summary>
internal sealed class SlicedTrees
{
    // A step costs the same however few pixels reach it, and its mask takes memory, so deep levels are walked instead.
    private const int StepsPerModel = 300_000;
    private const int FewestStepsPerTree = 63;
    private const int MostStepsPerTree = 2047;

    public SlicedTrees(TreeEnsemble model, int splitsPerTree)
    {
        int[][] topSplits = [.. model.Trees.Select(tree => TopSplits(tree, splitsPerTree))];
        Thresholds = ThresholdsOf(model, topSplits);
        Rankers = Array.ConvertAll(Thresholds, own =>
            own.Length > FewThresholds.Most ? new ThresholdRanker(own) : null
        );

        FirstMask = new int[model.FeatureCount + 1];
        for (int feature = 0; feature < model.FeatureCount; feature++)
        {
            // One more mask than thresholds, for the pixels above them all.
            FirstMask[feature + 1] = FirstMask[feature] + Thresholds[feature].Length + 1;
        }

        Programs = [.. model.Trees.Zip(topSplits, Compile)];
    }

    /// <summary>Per feature, distinct and ascending.</summary>
    public float[][] Thresholds { get; }

    /// <summary>Per feature; null for one with few thresholds.</summary>
    public ThresholdRanker?[] Rankers { get; }

    /// <summary>Where each feature's masks begin; the last entry is their total.</summary>
    public int[] FirstMask { get; }

    public TreeProgram[] Programs { get; }

    public int SlotCount => Programs.Max(program => program.SlotCount);

    /// <summary>How many splits of each tree to compile.</summary>
    public static int SplitBudget(int trees) =>
        Math.Clamp(StepsPerModel / Math.Max(1, trees), FewestStepsPerTree, MostStepsPerTree);

    /// <summary>The splits nearest to the root. Breadth first, so that a step seldom waits for the one before.</summary>
    private static int[] TopSplits(DecisionTree tree, int most)
    {
        var splits = new List<int>();
        var waiting = new Queue<int>([0]);
        while (splits.Count < most && waiting.TryDequeue(out int node))
        {
            if (!tree.Nodes[node].IsLeaf)
            {
                splits.Add(node);
                waiting.Enqueue(node + 1);
                waiting.Enqueue(tree.Nodes[node].Target);
            }
        }

        return [.. splits];
    }

    private static float[][] ThresholdsOf(TreeEnsemble model, int[][] topSplits)
    {
        List<float>[] values = [.. Enumerable.Range(0, model.FeatureCount).Select(_ => new List<float>())];
        foreach (var (tree, splits) in model.Trees.Zip(topSplits))
        {
            foreach (var node in tree.Nodes.Gather(splits))
            {
                values[node.Feature].Add(node.Value);
            }
        }

        return Array.ConvertAll(values, own => own.Distinct().Order().ToArray());
    }

    /// <summary>One step for each split. A split's slot is used again once its pixels have moved to its children.</summary>
    private TreeProgram Compile(DecisionTree tree, int[] splits)
    {
        if (splits.Length == 0)
        {
            return new TreeProgram(Steps: [], [new TreeExit(Slot: 0, Node: 0)], SlotCount: 1);
        }

        var compiled = splits.ToHashSet();
        var slotOfNode = new Dictionary<int, ushort> { [0] = 0 };
        var slotOfLeaf = new Dictionary<TreeNode, ushort>();
        var freeSlots = new Stack<ushort>();
        var exits = new List<TreeExit>();
        ushort slotCount = 1;

        ushort GiveSlot(int node)
        {
            // Equal leaves share a slot, so a forest's tree has about one exit per class.
            if (slotOfLeaf.TryGetValue(tree.Nodes[node], out ushort slot))
            {
                return slot;
            }

            slot = freeSlots.Count > 0 ? freeSlots.Pop() : slotCount++;
            slotOfNode[node] = slot;
            if (!compiled.Contains(node))
            {
                exits.Add(new TreeExit(slot, node));
            }

            if (tree.Nodes[node].IsLeaf)
            {
                slotOfLeaf[tree.Nodes[node]] = slot;
            }

            return slot;
        }

        var steps = new List<SplitStep>();
        foreach (int node in splits)
        {
            var (feature, threshold, rightChild) = tree.Nodes[node];
            int mask = FirstMask[feature] + Array.BinarySearch(Thresholds[feature], threshold);
            ushort left = GiveSlot(node + 1);
            ushort right = GiveSlot(rightChild);
            steps.Add(new SplitStep(mask, slotOfNode[node], left, right));
            freeSlots.Push(slotOfNode[node]);
        }

        return new TreeProgram([.. steps], [.. exits], slotCount);
    }
}
