using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <summary>Gives the rows of a kernel matrix, padded to whole vectors. A row stays valid while one more is fetched.</summary>
internal interface IKernelRows
{
    ReadOnlySpan<float> Row(int sample);
}

/// <summary>The kernel matrix of two classes, whose rows are cut from that of all samples when they are first needed. For one thread.</summary>
internal sealed class PairRows(AlignedArray<float> whole, int wholeRowLength) : IKernelRows
{
    private const int Padding = 16;

    private readonly int[] rowStarts = new int[wholeRowLength];
    private readonly List<(int Start, int Length)> stretches = [];
    private AlignedArray<float> rows = new(0);
    private int[] members = [];
    private int rowLength;
    private int rowsEnd;

    /// <summary>Begins another pair of classes, which has these samples.</summary>
    public void Take(int[] samples)
    {
        members = samples;
        rowLength = (members.Length + Padding - 1) / Padding * Padding;
        if (rows.Span.Length < members.Length * rowLength)
        {
            rows = new AlignedArray<float>(2 * members.Length * rowLength);
        }

        rowsEnd = 0;
        rowStarts.AsSpan(0, members.Length).Fill(-1);
        stretches.Clear();
        for (int first = 0, next = 1; first < members.Length; next++)
        {
            if (next == members.Length || members[next] != members[next - 1] + 1)
            {
                stretches.Add((members[first], next - first));
                first = next;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> Row(int sample)
    {
        if (rowStarts[sample] < 0)
        {
            Cut(sample);
        }

        return rows.Span.Slice(rowStarts[sample], rowLength);
    }

    private void Cut(int sample)
    {
        var from = whole.Span.Slice(members[sample] * wholeRowLength, wholeRowLength);
        var rest = rows.Span.Slice(rowsEnd, rowLength);
        foreach (var (start, length) in stretches)
        {
            from.Slice(start, length).CopyTo(rest);
            rest = rest[length..];
        }

        rest.Clear();
        rowStarts[sample] = rowsEnd;
        rowsEnd += rowLength;
    }
}
