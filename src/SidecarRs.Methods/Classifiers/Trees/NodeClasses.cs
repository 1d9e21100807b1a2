using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>The members of a node from <paramref name="Start"/> up to <paramref name="End"/>, which are all of one class.</summary>
/// <param name="Size">The sum of their weights.</param>
internal readonly record struct ClassRun(int Label, int Start, int End, int Size);

/// <summary>The classes and weights of the node that a tree is about to split. Its members are in the order of their classes.</summary>
internal sealed class NodeClasses(int[] labels, int[] draws, int capacity, int classCount)
{
    private readonly ClassRun[] runs = new ClassRun[classCount];
    private int runCount;

    /// <summary>The runs of the classes that the node has.</summary>
    public ReadOnlySpan<ClassRun> Runs => runs.AsSpan(0, runCount);

    /// <summary>How often each member was drawn.</summary>
    public int[] Weights { get; } = new int[capacity];

    /// <summary>The sum of the weights.</summary>
    public int Size { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Enter(ReadOnlySpan<int> members)
    {
        var (labelOf, drawsOf, weights) = (labels, draws, Weights);
        runCount = 0;
        Size = 0;
        for (int end = 0; end < members.Length; )
        {
            int start = end;
            int label = labelOf[members[start]];
            int size = 0;
            for (; end < members.Length && labelOf[members[end]] == label; end++)
            {
                weights[end] = drawsOf[members[end]];
                size += weights[end];
            }

            runs[runCount++] = new ClassRun(label, start, end, size);
            Size += size;
        }
    }

    /// <summary>Gives the commonest class. Of equally common ones it takes the first.</summary>
    public int Commonest()
    {
        var commonest = runs[0];
        foreach (var run in Runs)
        {
            commonest = run.Size > commonest.Size ? run : commonest;
        }

        return commonest.Label;
    }
}
