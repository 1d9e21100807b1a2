using System.Numerics.Tensors;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Sends 512 pixels through a tree at once: a set of pixels is a 512-bit mask, and a split is an AND and an XOR.</summary>
internal sealed class SlicedTreePredictor : IBlockPredictor<int>
{
    // Beyond these log-odds the sigmoid would overflow in single precision.
    private const float LargestLogOdds = 60;

    // How often the second half of a forest looks for the pixels that are decided.
    private const int Rounds = 12;

    private readonly TreeEnsemble model;
    private readonly CompiledTree[] trees;
    private readonly ThresholdMasks masks;
    private readonly AlignedArray<PixelMask> slots;
    private readonly VoteTally tally;
    private readonly bool skipsDecidedPixels;

    public SlicedTreePredictor(TreeEnsemble model, SlicedTrees sliced)
    {
        this.model = model;
        trees = sliced.Trees;
        masks = new ThresholdMasks(sliced.Thresholds);
        slots = new AlignedArray<PixelMask>(trees.Max(tree => tree.SlotCount));
        tally = new VoteTally(model.ClassCount, trees.Count(tree => tree.IsVoting), sliced.DefaultLabel);
        skipsDecidedPixels = trees.All(tree => tree.IsVoting) && trees.Any(tree => tree is BranchedTree);
    }

    public int BlockSize => PixelMask.Pixels;

    /// <returns>One row for each class. They are valid until the next call.</returns>
    public float[] Score(float[] features)
    {
        Begin(features);
        Apply(trees);
        return tally.Totals();
    }

    public void Predict(float[] features, int[] labels, float[]? probabilities)
    {
        if (probabilities is null && skipsDecidedPixels)
        {
            VoteUntilDecided(features, labels);
            return;
        }

        float[] scores = Score(features);
        ClassScores.PickHighest(scores, labels);
        if (probabilities is not null)
        {
            scores.CopyTo(probabilities, 0);
            if (model.Boosted)
            {
                TensorPrimitives.Clamp<float>(probabilities, -LargestLogOdds, LargestLogOdds, probabilities);
                TensorPrimitives.Sigmoid(probabilities, probabilities);
            }

            ClassScores.Normalise(probabilities, BlockSize);
        }
    }

    /// <summary>Most pixels have their majority soon after half of the trees, and few pixels take few branches.</summary>
    private void VoteUntilDecided(float[] features, int[] labels)
    {
        Begin(features);
        Array.Fill(labels, Classifier.NoLabel);
        for (int round = 1, done = 0; done < trees.Length && tally.Undecided.AnyBit == 1; round++)
        {
            int end = (int)((long)trees.Length * (Rounds + round) / (2 * Rounds));
            Apply(trees.AsSpan(done..end));
            tally.Decide(votesCast: end, labels);
            done = end;
        }
    }

    private void Begin(float[] features)
    {
        masks.Build(features);
        tally.Clear();
    }

    private void Apply(ReadOnlySpan<CompiledTree> some)
    {
        foreach (var tree in some)
        {
            tree.Apply(masks, slots, tally);
        }
    }
}
