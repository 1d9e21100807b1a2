using System.Numerics;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// The purest threshold of a small node. Every member's rank is tried as the threshold in a lane of its own. That is
/// quadratic, but needs no sorting and has no branch to mispredict.
/// </summary>
internal sealed class SmallNodeSearch(NodeClasses node)
{
    private const int MostMembers = 64;

    // The squares of counts must fit in an int.
    private const int LargestSize = 40_000;

    private readonly double[] purities = new double[MostMembers];

    public bool Suits(int members) => members <= MostMembers && node.Size <= LargestSize;

    /// <param name="ranks">There is one for each member, with room for a vector beyond them.</param>
    /// <returns>0 if all ranks are equal.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double HighestPurity(int[] ranks, int members)
    {
        // The lanes beyond the members leave nothing on the right.
        new Vector<int>(int.MaxValue).CopyTo(ranks, members);
        ref int rankOf = ref ranks[0];
        ref int weightOf = ref node.Weights[0];
        var highest = Vector<double>.Zero;
        for (int first = 0; first < members; first += Vector<int>.Count)
        {
            var thresholds = new Vector<int>(ranks, first);
            Vector<int> rightSize = default;
            Vector<int> leftSquares = default;
            Vector<int> rightSquares = default;
            foreach (ref readonly var run in node.Runs)
            {
                Vector<int> onRight = default;
                for (nint i = run.Start, end = run.End; i < end; i++)
                {
                    var isAbove = Vector.GreaterThan(new Vector<int>(Unsafe.Add(ref rankOf, i)), thresholds);
                    onRight += isAbove & new Vector<int>(Unsafe.Add(ref weightOf, i));
                }

                var onLeft = new Vector<int>(run.Size) - onRight;
                rightSize += onRight;
                leftSquares += onLeft * onLeft;
                rightSquares += onRight * onRight;
            }

            var (lowSize, highSize) = ToDoubles(rightSize);
            var (lowLeft, highLeft) = ToDoubles(leftSquares);
            var (lowRight, highRight) = ToDoubles(rightSquares);
            var low = Purity(lowLeft, lowRight, lowSize);
            var high = Purity(highLeft, highRight, highSize);
            low.CopyTo(purities, first);
            high.CopyTo(purities, first + Vector<double>.Count);
            highest = Vector.MaxNative(highest, Vector.MaxNative(low, high));
        }

        return Lanewise.Largest(highest);
    }

    /// <summary>Gives the lowest rank that had this purity in the latest search, and the next rank that a member has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Lower, int Upper) RanksAt(double purity, ReadOnlySpan<int> ranks)
    {
        int lower = int.MaxValue;
        for (int i = 0; i < ranks.Length; i++)
        {
            lower = purities[i] == purity ? Math.Min(lower, ranks[i]) : lower;
        }

        // The ranks that are not above wrap around to large numbers.
        uint gap = uint.MaxValue;
        foreach (int rank in ranks)
        {
            gap = Math.Min(gap, (uint)(rank - lower - 1));
        }

        return (lower, lower + 1 + (int)gap);
    }

    /// <summary>Exact for numbers that are not negative. Below AVX-512 no instruction converts longs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double> Low, Vector<double> High) ToDoubles(Vector<int> values)
    {
        // The last bit of a double of this size is worth 1.
        var large = new Vector<double>(1L << 52);
        Vector.Widen(values, out var low, out var high);
        return ((Vector.AsVectorDouble(low) | large) - large, (Vector.AsVectorDouble(high) | large) - large);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Purity(Vector<double> leftSquares, Vector<double> rightSquares, Vector<double> rightSize)
    {
        var leftSize = new Vector<double>(node.Size) - rightSize;
        var weighted = (leftSquares * rightSize) + (rightSquares * leftSize);
        return weighted / Vector.MaxNative(leftSize * rightSize, Vector<double>.One);
    }
}
