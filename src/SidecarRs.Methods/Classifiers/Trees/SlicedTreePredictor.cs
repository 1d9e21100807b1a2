using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Sends 512 pixels through a tree at once: a set of pixels is a 512-bit mask, and a split is two ANDs.</summary>
internal sealed class SlicedTreePredictor : IBlockPredictor
{
    private const int Pixels = 512;
    private const int Words = Pixels / 64;

    private readonly TreeEnsemble model;
    private readonly SlicedTrees sliced;
    private readonly Vector512<ulong>[] atOrBelow;
    private readonly Vector512<ulong>[] slots;
    private readonly int[] ranks = new int[Pixels];
    private readonly float[] scores;

    // Per class, a binary counter of votes: plane p holds bit p of every pixel's count.
    private readonly Vector512<ulong>[] voteCounters;
    private readonly int planes;

    public SlicedTreePredictor(TreeEnsemble model, SlicedTrees sliced)
    {
        (this.model, this.sliced) = (model, sliced);
        atOrBelow = new Vector512<ulong>[sliced.FirstMask[^1]];
        slots = new Vector512<ulong>[sliced.SlotCount];
        scores = new float[model.ClassCount * Pixels];
        planes = BitOperations.Log2((uint)model.Trees.Count) + 1;
        voteCounters = new Vector512<ulong>[model.ClassCount * planes];
    }

    public int BlockSize => Pixels;

    public void Predict(float[] features, int[] labels, float[]? probabilities)
    {
        for (int feature = 0; feature < model.FeatureCount; feature++)
        {
            BuildMasks(feature, features.AsSpan(feature * Pixels, Pixels));
        }

        Array.Clear(scores);
        Array.Clear(voteCounters);
        for (int tree = 0; tree < sliced.Programs.Length; tree++)
        {
            Split(sliced.Programs[tree].Steps);
            Collect(model.Trees[tree], sliced.Programs[tree].Exits, features);
        }

        for (int counter = 0; counter < voteCounters.Length; counter++)
        {
            AddScore(voteCounters.AsSpan(counter, 1), counter / planes, 1 << (counter % planes));
        }

        ClassScores.Best(scores, labels);
        if (probabilities is not null)
        {
            scores.CopyTo(probabilities, 0);
            if (model.Boosted)
            {
                TensorPrimitives.Clamp<float>(probabilities, -60f, 60f, probabilities);
                TensorPrimitives.Sigmoid(probabilities, probabilities);
            }

            ClassScores.Normalise(probabilities, Pixels);
        }
    }

    /// <summary>Marks each pixel at the first threshold that it does not exceed; a running OR then gives every "x ≤ t".</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BuildMasks(int feature, ReadOnlySpan<float> values)
    {
        float[] thresholds = sliced.Thresholds[feature];
        if (thresholds.Length == 0)
        {
            return;
        }

        // A branch-free binary search, all pixels in step so that their loads overlap.
        Span<int> rank = ranks;
        rank.Clear();
        for (int remaining = thresholds.Length + 1; remaining > 1; remaining -= remaining / 2)
        {
            int half = remaining / 2;
            for (int pixel = 0; pixel < rank.Length; pixel++)
            {
                rank[pixel] += half & -(thresholds[rank[pixel] + half - 1] < values[pixel] ? 1 : 0);
            }
        }

        var masks = atOrBelow.AsSpan(sliced.FirstMask[feature], thresholds.Length + 1);
        masks.Clear();
        var words = MemoryMarshal.Cast<Vector512<ulong>, ulong>(masks);
        for (int pixel = 0; pixel < rank.Length; pixel++)
        {
            words[(rank[pixel] * Words) + (pixel >> 6)] |= 1UL << pixel;
        }

        var running = Vector512<ulong>.Zero;
        foreach (ref var mask in masks)
        {
            mask = running |= mask;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(SplitStep[] steps)
    {
        Vector512<ulong>[] sets = slots, masks = atOrBelow;
        sets[0] = Vector512<ulong>.AllBitsSet;
        foreach (var step in steps)
        {
            Vector512<ulong> arrived = sets[step.Source], left = masks[step.Threshold];
            sets[step.Source] = default;
            sets[step.Left] |= arrived & left;
            sets[step.Right] |= Vector512.AndNot(arrived, left);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(DecisionTree tree, TreeExit[] exits, float[] features)
    {
        foreach (var exit in exits)
        {
            var arrived = slots.AsSpan(exit.Slot, 1);
            var node = tree.Nodes[exit.Node];
            if (!node.IsLeaf)
            {
                Walk(tree, exit.Node, arrived, features);
            }
            else if (node.Value == 1)
            {
                var carry = arrived[0];
                foreach (ref var plane in voteCounters.AsSpan(node.Target * planes, planes))
                {
                    (plane, carry) = (plane ^ carry, plane & carry);
                }
            }
            else
            {
                AddScore(arrived, node.Target, node.Value);
            }

            arrived[0] = default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddScore(Span<Vector512<ulong>> set, int label, float score)
    {
        var words = MemoryMarshal.Cast<Vector512<ulong>, ulong>(set);
        var row = scores.AsSpan(label * Pixels, Pixels);
        for (int word = 0; word < Words; word++)
        {
            for (ulong bits = words[word]; bits != 0; bits &= bits - 1)
            {
                row[(word * 64) + BitOperations.TrailingZeroCount(bits)] += score;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk(DecisionTree tree, int start, Span<Vector512<ulong>> set, float[] features)
    {
        var words = MemoryMarshal.Cast<Vector512<ulong>, ulong>(set);
        var nodes = tree.Nodes;
        for (int word = 0; word < Words; word++)
        {
            for (ulong bits = words[word]; bits != 0; bits &= bits - 1)
            {
                int pixel = (word * 64) + BitOperations.TrailingZeroCount(bits), node = start;
                while (!nodes[node].IsLeaf)
                {
                    node = tree.Next(node, features[(nodes[node].Feature * Pixels) + pixel]);
                }

                scores[(nodes[node].Target * Pixels) + pixel] += nodes[node].Value;
            }
        }
    }
}
