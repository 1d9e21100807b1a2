using System.Numerics;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <summary>How far a solution is from optimal: m(α) and M(α) in Fan, Chen and Lin 2005.</summary>
/// <param name="Rising">The sample that has the gradient <paramref name="Highest"/>.</param>
/// <param name="Highest">The highest gradient among samples whose β may rise.</param>
/// <param name="Lowest">The lowest gradient among samples whose β may fall.</param>
internal readonly record struct Violation(int Rising, double Highest, double Lowest)
{
    public double Size => Highest - Lowest;
}

/// <summary>
/// The gradient y − Kβ of <see cref="SmoSolver"/>, with the two vector loops over all samples that each step takes.
/// Kernel rows must be padded to whole panels, as this gradient is.
/// </summary>
internal sealed class SmoGradient
{
    /// <summary>Stands in for a curvature that is not positive: τ in the paper.</summary>
    public const double SmallestCurvature = 1e-12;

    // Added to the gradient in place of a branch: 0 where β may move that way, and otherwise an infinity that loses
    // every comparison. The padding may move neither way.
    private readonly double[] riseBarriers;
    private readonly double[] fallBarriers;
    private readonly float[] zeros;

    public SmoGradient(double[] start)
    {
        int paddedLength = Panel.RoundUp(start.Length);
        Values = new double[paddedLength];
        start.CopyTo(Values, 0);
        riseBarriers = new double[paddedLength];
        Array.Fill(riseBarriers, double.NegativeInfinity);
        fallBarriers = new double[paddedLength];
        Array.Fill(fallBarriers, double.PositiveInfinity);
        zeros = new float[paddedLength];
    }

    public double[] Values { get; }

    private static nuint LaneCount => (nuint)Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetFreedom(int i, bool mayRise, bool mayFall)
    {
        riseBarriers[i] = mayRise ? 0 : double.NegativeInfinity;
        fallBarriers[i] = mayFall ? 0 : double.PositiveInfinity;
    }

    /// <summary>Whether a sample could be one of a pair whose step gains anything.</summary>
    public bool IsActive(int i, Violation violation) =>
        Values[i] + riseBarriers[i] >= violation.Lowest || Values[i] + fallBarriers[i] <= violation.Highest;

    public Violation FindViolation() => Update(0, zeros);

    /// <summary>After a change of one β, whose kernel row is given.</summary>
    public Violation Update(double change, float[] row) => Update(change, row, 0, row);

    /// <summary>Updates the gradient after a change of βᵢ and βⱼ. The same pass finds the next violation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Violation Update(double changeI, float[] rowI, double changeJ, float[] rowJ)
    {
        ref double gradients = ref Values[0];
        ref double rise = ref riseBarriers[0];
        ref double fall = ref fallBarriers[0];
        var weightI = new Vector<double>(-changeI);
        var weightJ = new Vector<double>(-changeJ);
        var lowest = new Vector<double>(double.PositiveInfinity);
        var highestOfEven = new VectorArgMax(firstVector: 0);
        var highestOfOdd = new VectorArgMax(firstVector: 1);

        // A vector of the rows' floats widens to two of doubles, the even and the odd one.
        for (nuint even = 0, odd = LaneCount; even < (nuint)rowI.Length; even += 2 * LaneCount, odd += 2 * LaneCount)
        {
            Vector.Widen(Vector.LoadUnsafe(ref rowI[0], even), out var evenI, out var oddI);
            Vector.Widen(Vector.LoadUnsafe(ref rowJ[0], even), out var evenJ, out var oddJ);
            var evenGradients = Vector.LoadUnsafe(ref gradients, even) + ((evenI * weightI) + (evenJ * weightJ));
            var oddGradients = Vector.LoadUnsafe(ref gradients, odd) + ((oddI * weightI) + (oddJ * weightJ));
            evenGradients.StoreUnsafe(ref gradients, even);
            oddGradients.StoreUnsafe(ref gradients, odd);

            highestOfEven.Offer(evenGradients + Vector.LoadUnsafe(ref rise, even));
            highestOfOdd.Offer(oddGradients + Vector.LoadUnsafe(ref rise, odd));

            var evenFalling = evenGradients + Vector.LoadUnsafe(ref fall, even);
            var oddFalling = oddGradients + Vector.LoadUnsafe(ref fall, odd);
            lowest = Vector.MinNative(lowest, Vector.MinNative(evenFalling, oddFalling));
        }

        int rising = VectorArgMax.IndexOfLargest(highestOfEven, highestOfOdd);
        return new Violation(rising, Values[rising] + riseBarriers[rising], -Lanewise.Largest(-lowest));
    }

    /// <summary>
    /// The sample j, among those that may fall, with which a step of i gains most to second order: the one with the
    /// largest (gᵢ − gⱼ)² / (Kᵢᵢ + Kⱼⱼ − 2Kᵢⱼ).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FindPartner(int i, float[] rowI, double[] kernelDiagonal)
    {
        ref double gradients = ref Values[0];
        ref double fall = ref fallBarriers[0];
        ref double diagonal = ref kernelDiagonal[0];
        var gradientI = new Vector<double>(Values[i]);
        var diagonalI = new Vector<double>(kernelDiagonal[i]);
        var bestOfEven = new VectorArgMax(firstVector: 0);
        var bestOfOdd = new VectorArgMax(firstVector: 1);
        for (nuint even = 0, odd = LaneCount; even < (nuint)rowI.Length; even += 2 * LaneCount, odd += 2 * LaneCount)
        {
            Vector.Widen(Vector.LoadUnsafe(ref rowI[0], even), out var evenI, out var oddI);

            var evenSlopes = gradientI - Vector.LoadUnsafe(ref gradients, even) - Vector.LoadUnsafe(ref fall, even);
            var evenCurvatures = diagonalI + Vector.LoadUnsafe(ref diagonal, even) - evenI - evenI;
            bestOfEven.Offer(Gain(evenSlopes, evenCurvatures));

            var oddSlopes = gradientI - Vector.LoadUnsafe(ref gradients, odd) - Vector.LoadUnsafe(ref fall, odd);
            var oddCurvatures = diagonalI + Vector.LoadUnsafe(ref diagonal, odd) - oddI - oddI;
            bestOfOdd.Offer(Gain(oddSlopes, oddCurvatures));
        }

        return VectorArgMax.IndexOfLargest(bestOfEven, bestOfOdd);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Gain(Vector<double> slope, Vector<double> curvature)
    {
        var uphill = Vector.MaxNative(slope, Vector<double>.Zero);
        return uphill * uphill / Vector.MaxNative(curvature, new Vector<double>(SmallestCurvature));
    }
}
