using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <summary>
/// Solves the problem of <see cref="SmoSolver"/> for the radial kernel in single precision, for a search that stops early. It takes the same steps, but
/// finds the best pair only to a few digits. For one thread.
/// </summary>
/// <param name="capacity">This is the length of the longest row, with its padding.</param>
internal sealed class RoughSmo(int capacity)
{
    /// <summary>A sample's index takes the place of the last bits of a number, so one maximum finds both.</summary>
    public const int MostSamples = 1 << 12;

    private const int IndexBits = MostSamples - 1;
    private const int MostSteps = 1_000_000;

    // With a higher cost, single precision would not do.
    private const double HighestCost = 1000;

    // This is added to the gradient of a sample that may not move, which then loses every comparison.
    private const float Barrier = 1e30f;
    private const float SmallestCurvature = 1e-6f;

    private readonly AlignedArray<float> gradient = new(capacity);
    private readonly AlignedArray<float> riseBarriers = new(capacity);
    private readonly AlignedArray<float> fallBarriers = new(capacity);

    public static bool Suits(SvmTrainer trainer) =>
        trainer is { StopsEarly: true, Kernel: KernelType.Rbf, C: <= HighestCost };

    /// <param name="firstCount">So many samples of the first class come before those of the second.</param>
    /// <returns>The coefficient y·α of each sample, and the bias.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (float[] Coefficients, float Bias) Solve(
        IKernelRows kernel,
        int firstCount,
        int count,
        SvmTrainer settings,
        CancellationToken cancellation
    )
    {
        var (cost, tolerance) = ((float)settings.C, (float)settings.Tolerance);
        float[] beta = new float[count];
        var gradients = gradient.Span;
        var rise = riseBarriers.Span;
        var fall = fallBarriers.Span;

        // At β = 0 the gradient is y. Only the first class may rise, and only the second may fall.
        gradients[..firstCount].Fill(1);
        gradients[firstCount..].Fill(-1);
        rise.Fill(-Barrier);
        rise[..firstCount].Clear();
        fall.Fill(Barrier);
        fall[firstCount..count].Clear();

        var (i, lowest) = (0, -1f);
        for (int step = 0; step < MostSteps && gradients[i] + rise[i] - lowest >= tolerance; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var rowI = kernel.Row(i);
            int j = FindPartner(gradients[i], rowI);

            float upperI = i < firstCount ? cost : 0;
            float lowerJ = j < firstCount ? 0 : -cost;
            float bestMove = (gradients[i] - gradients[j]) / (2 * float.MaxNative(SmallestCurvature, 1 - rowI[j]));
            var (roomI, roomJ) = (upperI - beta[i], beta[j] - lowerJ);
            float move = float.MinNative(bestMove, float.MinNative(roomI, roomJ));

            // A bound is set exactly, since rounding must not leave a sample just short of it.
            (beta[i], rise[i], fall[i]) = move == roomI ? (upperI, -Barrier, 0f) : (beta[i] + move, 0f, 0f);
            (beta[j], rise[j], fall[j]) = move == roomJ ? (lowerJ, 0f, Barrier) : (beta[j] - move, 0f, 0f);
            (i, lowest) = Update(move, rowI, kernel.Row(j));
        }

        return (beta, Bias(count, (gradients[i] + lowest) / 2));
    }

    private static Span<Vector<float>> AsVectors(Span<float> values) =>
        MemoryMarshal.Cast<float, Vector<float>>(values);

    private static ReadOnlySpan<Vector<float>> AsVectors(ReadOnlySpan<float> values) =>
        MemoryMarshal.Cast<float, Vector<float>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> WithIndices(Vector<int> keys, Vector<int> indices) =>
        (keys & new Vector<int>(~IndexBits)) | indices;

    /// <summary>Finds the sample j that may fall and has the largest gain (gᵢ − gⱼ)² / (1 − Kᵢⱼ).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindPartner(float gradientI, ReadOnlySpan<float> rowI)
    {
        var kernel = AsVectors(rowI);
        var gradients = AsVectors(gradient.Span)[..kernel.Length];
        var barriers = AsVectors(fallBarriers.Span)[..kernel.Length];
        var (own, smallest) = (new Vector<float>(gradientI), new Vector<float>(SmallestCurvature));
        var (best, indices) = (new Vector<int>(int.MinValue), Vector<int>.Indices);
        for (int k = 0; k < kernel.Length; k++)
        {
            var slope = Vector.MaxNative(own - gradients[k] - barriers[k], Vector<float>.Zero);
            var curvature = Vector.MaxNative(Vector<float>.One - kernel[k], smallest);

            // A float's bits are nearly its logarithm, so their difference ranks the quotients to within 6%.
            var gain = Vector.AsVectorInt32(slope * slope) - Vector.AsVectorInt32(curvature);
            best = Vector.Max(best, WithIndices(gain, indices));
            indices += new Vector<int>(Vector<int>.Count);
        }

        return Lanewise.Largest(best) & IndexBits;
    }

    /// <summary>Updates the gradient after βᵢ rose and βⱼ fell.</summary>
    /// <returns>The sample with the highest gradient among those that may rise, and the lowest gradient among those that may fall.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Rising, float Lowest) Update(float move, ReadOnlySpan<float> rowI, ReadOnlySpan<float> rowJ)
    {
        var kernelI = AsVectors(rowI);
        var kernelJ = AsVectors(rowJ)[..kernelI.Length];
        var gradients = AsVectors(gradient.Span)[..kernelI.Length];
        var rise = AsVectors(riseBarriers.Span)[..kernelI.Length];
        var fall = AsVectors(fallBarriers.Span)[..kernelI.Length];
        var (moves, indices) = (new Vector<float>(move), Vector<int>.Indices);
        var (highest, lowest) = (new Vector<float>(float.MinValue), new Vector<float>(float.MaxValue));
        for (int k = 0; k < kernelI.Length; k++)
        {
            var updated = gradients[k] + (moves * (kernelJ[k] - kernelI[k]));
            gradients[k] = updated;
            var keys = WithIndices(Vector.AsVectorInt32(updated + rise[k]), indices);
            highest = Vector.MaxNative(highest, Vector.AsVectorSingle(keys));
            lowest = Vector.MinNative(lowest, updated + fall[k]);
            indices += new Vector<int>(Vector<int>.Count);
        }

        return (BitConverter.SingleToInt32Bits(Lanewise.Largest(highest)) & IndexBits, -Lanewise.Largest(-lowest));
    }

    /// <summary>At the optimum, the gradient of every sample between its bounds equals the bias.</summary>
    private float Bias(int count, float withoutFreeSamples)
    {
        var rise = riseBarriers.Span;
        var fall = fallBarriers.Span;
        var (sum, free) = (0.0, 0);
        for (int i = 0; i < count; i++)
        {
            if (rise[i] == fall[i])
            {
                sum += gradient.Span[i];
                free++;
            }
        }

        return free > 0 ? (float)(sum / free) : withoutFreeSamples;
    }
}
