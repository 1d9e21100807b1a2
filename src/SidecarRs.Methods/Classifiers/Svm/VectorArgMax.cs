using System.Numerics;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <summary>
/// Finds where the largest value of an array lies, without a branch. Two of these take the array's even and its odd
/// vectors, so that neither waits for the other. Of equal values the last counts, as in LIBSVM: the sigmoid kernel's
/// problem has many local optima, and the path decides which one is reached.
/// </summary>
/// <param name="firstVector">0 for the even vectors and 1 for the odd.</param>
internal struct VectorArgMax(int firstVector)
{
    // Each lane holds the largest value so far and its index. Indices are doubles, to share the values' masks.
    private Vector<double> largest = new(double.NegativeInfinity);
    private Vector<double> indices;
    private Vector<double> nextIndices =
        Vector<double>.Indices + new Vector<double>(firstVector * Vector<double>.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int IndexOfLargest(VectorArgMax even, VectorArgMax odd)
    {
        var overall = new Vector<double>(Lanewise.Largest(Vector.MaxNative(even.largest, odd.largest)));
        var evenIndices = even.indices & Vector.Equals<double>(even.largest, overall);
        var oddIndices = odd.indices & Vector.Equals<double>(odd.largest, overall);
        return (int)Lanewise.Largest(Vector.MaxNative(evenIndices, oddIndices));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(Vector<double> values)
    {
        // The mask zeroes the lanes that lose. Indices only grow, so the maximum takes the new one in all others.
        var winningIndices = nextIndices & Vector.GreaterThanOrEqual<double>(values, largest);
        indices = Vector.MaxNative(indices, winningIndices);
        largest = Vector.MaxNative(values, largest);
        nextIndices += new Vector<double>(2 * Vector<double>.Count);
    }
}
