using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Takes the pixels out of one slot, and adds them to the left or the right one.</summary>
/// <param name="Mask">Which mask tells the pixels that go left.</param>
internal readonly record struct SplitStep(int Mask, ushort Source, ushort Left, ushort Right);

/// <summary>A slot where pixels end up, and what that means: a class, or a digit of a number.</summary>
internal readonly record struct TreeExit(ushort Slot, int Key);

/// <summary>Steps between slots, each of which holds a set of pixels. All pixels start in slot 0.</summary>
internal sealed record TreeProgram(SplitStep[] Steps, TreeExit[] Exits, int SlotCount);

/// <summary>
/// A tree whose leaves are all votes needs one program, which sorts pixels by class. In any other, the ends of the
/// compiled part are numbered, and two programs find the two digits of each pixel's number.
/// </summary>
/// <param name="Ends">By number: a leaf, or a subtree that was not compiled. Empty for a tree of votes.</param>
/// <param name="Scores">Set where those are all leaves of one class: each one's score.</param>
internal sealed record CompiledTree(TreeProgram[] Programs, int[] Ends, (int Label, float[] Values)? Scores);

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

        Trees = [.. model.Trees.Zip(topSplits, Compile)];
    }

    /// <summary>Per feature, distinct and ascending.</summary>
    public float[][] Thresholds { get; }

    /// <summary>Per feature; null for one with few thresholds.</summary>
    public ThresholdRanker?[] Rankers { get; }

    /// <summary>Where each feature's masks begin; the last entry is their total.</summary>
    public int[] FirstMask { get; }

    public CompiledTree[] Trees { get; }

    public int SlotCount => Trees.SelectMany(tree => tree.Programs).Max(program => program.SlotCount);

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

    private CompiledTree Compile(DecisionTree tree, int[] splits)
    {
        var children = splits.SelectMany(node => new[] { node + 1, tree.Nodes[node].Target });
        int[] ends = [.. children.Append(0).Except(splits).Order()];
        var nodes = tree.Nodes.Gather(ends);
        if (nodes.All(node => node is { IsLeaf: true, Value: 1 }))
        {
            return new CompiledTree([Compile(tree, splits, node => tree.Nodes[node].Target)], Ends: [], Scores: null);
        }

        // Nodes are stored depth first, so the ends below a node have consecutive numbers.
        var numbers = ends.Index().ToDictionary(end => end.Item, end => (First: end.Index, Last: end.Index));
        foreach (int node in splits.Reverse())
        {
            numbers[node] = (numbers[node + 1].First, numbers[tree.Nodes[node].Target].Last);
        }

        // The upper digit is mostly known near the root, so its program is short.
        int[] upperSplits = Array.FindAll(splits, node =>
            numbers[node].First / LeafNumbers.Digits != numbers[node].Last / LeafNumbers.Digits
        );
        TreeProgram[] programs =
        [
            Compile(tree, splits, node => numbers[node].First % LeafNumbers.Digits),
            Compile(tree, upperSplits, node => LeafNumbers.Digits + (numbers[node].First / LeafNumbers.Digits)),
        ];
        bool areOfOneClass = nodes.All(node => node.IsLeaf && node.Target == nodes[0].Target);
        return new CompiledTree(
            programs,
            ends,
            areOfOneClass ? (nodes[0].Target, Array.ConvertAll(nodes, node => node.Value)) : null
        );
    }

    /// <summary>One step for each split. A split's slot is used again once its pixels have moved to its children.</summary>
    /// <param name="keyOf">Of a node where the splits end. Those with equal keys share a slot.</param>
    private TreeProgram Compile(DecisionTree tree, int[] splits, Func<int, int> keyOf)
    {
        if (splits.Length == 0)
        {
            return new TreeProgram(Steps: [], [new TreeExit(Slot: 0, keyOf(0))], SlotCount: 1);
        }

        var compiled = splits.ToHashSet();
        var slotOfNode = new Dictionary<int, ushort> { [0] = 0 };
        var slotOfKey = new Dictionary<int, ushort>();
        var freeSlots = new Stack<ushort>();
        ushort slotCount = 1;

        ushort GiveSlot(int node)
        {
            var (slots, key) = compiled.Contains(node) ? (slotOfNode, node) : (slotOfKey, keyOf(node));
            if (!slots.TryGetValue(key, out ushort slot))
            {
                slot = freeSlots.Count > 0 ? freeSlots.Pop() : slotCount++;
                slots[key] = slot;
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

        return new TreeProgram(
            [.. steps],
            [.. slotOfKey.Select(exit => new TreeExit(exit.Value, exit.Key))],
            slotCount
        );
    }
}
