using System.Runtime.CompilerServices;
using SidecarRs.Methods.Classifiers.Trees;

namespace SidecarRs.Methods.Regression;

/// <summary>
/// Takes a few pixels through a tree that was not compiled. All take each step together and without a branch,
/// so that their loads from memory overlap.
/// </summary>
internal sealed class TreeWalk(int pixelsPerRow)
{
    private readonly Walker[] walking = new Walker[pixelsPerRow + 1];
    private readonly Walker[] arrived = new Walker[pixelsPerRow + 1];

    /// <summary>Adds the leaves that the pixels reach to their scores.</summary>
    /// <param name="nodes">These form a tree that is valid for these features and classes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddLeaves(TreeNode[] nodes, float[] features, float[] scores)
    {
        for (int pixel = 0; pixel < pixelsPerRow; pixel++)
        {
            walking[pixel] = new Walker(pixel, Node: 0);
        }

        ref var root = ref nodes[0];
        ref float values = ref features[0];
        ref var walkers = ref walking[0];
        ref var ended = ref arrived[0];
        nint endedCount = 0;
        nint rowLength = pixelsPerRow;
        for (nint left = pixelsPerRow, kept; left > 0; left = kept)
        {
            kept = 0;
            for (nint i = 0; i < left; i++)
            {
                var walker = Unsafe.Add(ref walkers, i);
                ref var node = ref Unsafe.Add(ref root, (uint)walker.Node);

                // −1 in a leaf, which reads the first feature to no effect.
                nint isLeaf = node.Feature >> 31;
                float value = Unsafe.Add(ref values, ((node.Feature & ~isLeaf) * rowLength) + walker.Pixel);
                int goesRight = value > node.Value ? 1 : 0;
                int next = walker.Node + 1;

                // Written to both lists. The wrong copy is overwritten later.
                Unsafe.Add(ref ended, endedCount) = walker;
                Unsafe.Add(ref walkers, kept) = new Walker(walker.Pixel, next + ((node.Target - next) & -goesRight));
                endedCount -= isLeaf;
                kept += 1 + isLeaf;
            }
        }

        foreach (var (pixel, node) in arrived.AsSpan(0, pixelsPerRow))
        {
            scores[(nodes[node].Target * pixelsPerRow) + pixel] += nodes[node].Value;
        }
    }

    private readonly record struct Walker(int Pixel, int Node);
}
