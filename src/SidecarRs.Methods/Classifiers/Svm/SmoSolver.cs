using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <param name="Coefficients">y·α for each sample; the decision is Σ coefficient·K + bias.</param>
/// <param name="Margins">y·decision for each sample.</param>
internal sealed record SmoSolution(double[] Coefficients, double Bias, double[] Margins, bool Converged);

/// <summary>
/// Sequential minimal optimisation of a two-class C-SVC, with working set selection 2 of Fan, Chen and
/// Lin 2005. It works on β = y·α, whose gradient is y − Kβ, so that both classes share one vector loop.
/// </summary>
internal sealed class SmoSolver
{
    private const double Tolerance = 1e-3;
    private const double SmallestCurvature = 1e-12;
    private const int StepsBetweenShrinking = 1000;

    private readonly KernelCache kernel;
    private readonly double[] signs;
    private readonly double cost;
    private readonly double[] beta;
    private readonly double[] gradient;

    // Added to the gradient: 0 where β may move that way, an infinity that loses every comparison where not.
    private readonly double[] riseBarrier;
    private readonly double[] fallBarrier;

    private SmoSolver(KernelCache kernel, double[] signs, double cost, double[] start, double[] startGradient)
    {
        (this.kernel, this.signs, this.cost) = (kernel, signs, cost);
        int padded = kernel.Diagonal.Length;
        (beta, gradient, riseBarrier, fallBarrier) = (new double[kernel.Count], new double[padded], new double[padded], new double[padded]);
        Array.Fill(riseBarrier, double.NegativeInfinity);
        Array.Fill(fallBarrier, double.PositiveInfinity);
        startGradient.CopyTo(gradient, 0);
        for (int i = 0; i < kernel.Count; i++)
        {
            Set(i, start[i]);
        }
    }

    /// <param name="signs">+1 or −1 for each sample.</param>
    public static SmoSolution Solve(KernelCache kernel, double[] signs, double cost, CancellationToken cancellation)
    {
        var solver = new SmoSolver(kernel, signs, cost, new double[signs.Length], signs);
        long stepsLeft = Math.Max(10_000_000, 100L * signs.Length);
        solver.Optimise(Tolerance, ref stepsLeft, cancellation);
        double bias = solver.Bias();
        return new SmoSolution(solver.beta, bias, [.. signs.Select((sign, i) => sign * (sign - solver.gradient[i] + bias))], stepsLeft > 0);
    }

    private double Upper(int i) => signs[i] > 0 ? cost : 0;

    private double Lower(int i) => signs[i] > 0 ? 0 : -cost;

    private void Set(int i, double value)
    {
        beta[i] = value;
        riseBarrier[i] = value < Upper(i) ? 0 : double.NegativeInfinity;
        fallBarrier[i] = value > Lower(i) ? 0 : double.PositiveInfinity;
    }

    private void Optimise(double tolerance, ref long stepsLeft, CancellationToken cancellation)
    {
        for (int step = 1; stepsLeft > 0; step++, stepsLeft--)
        {
            cancellation.ThrowIfCancellationRequested();
            var (i, highest, lowest) = Extremes();
            if (!(highest - lowest >= tolerance))
            {
                return;
            }

            if (step % StepsBetweenShrinking == 0 && OptimiseActiveSet(highest, lowest, tolerance, ref stepsLeft, cancellation))
            {
                // Shrink again at once: the few samples that came back into play need no pass over all the others.
                step--;
                continue;
            }

            float[] rowI = kernel[i];
            int j = Partner(i, rowI);
            double curvature = Math.Max(SmallestCurvature, kernel.Diagonal[i] + kernel.Diagonal[j] - (2.0 * rowI[j]));
            double roomI = Upper(i) - beta[i], roomJ = beta[j] - Lower(j);
            double move = Math.Min((gradient[i] - gradient[j]) / curvature, Math.Min(roomI, roomJ));
            Set(i, move == roomI ? Upper(i) : beta[i] + move);
            Set(j, move == roomJ ? Lower(j) : beta[j] - move);
            Descend(move, rowI, -move, kernel[j]);
        }
    }

    /// <summary>Shrinking: solves, some way, the smaller problem without the samples that rest firmly on a bound.</summary>
    private bool OptimiseActiveSet(double highest, double lowest, double tolerance, ref long stepsLeft, CancellationToken cancellation)
    {
        int[] active = [.. Enumerable.Range(0, kernel.Count)
            .Where(i => gradient[i] + riseBarrier[i] >= lowest || gradient[i] + fallBarrier[i] <= highest)];
        if (Numerics.Panel.RoundUp(active.Length) > 0.7 * gradient.Length)
        {
            return false;
        }

        var smaller = new SmoSolver(kernel.Subset(active), signs.Gather(active), cost, beta.Gather(active), gradient.Gather(active));
        smaller.Optimise(Math.Max(tolerance, (highest - lowest) / 4), ref stepsLeft, cancellation);
        foreach (var (i, value) in active.Zip(smaller.beta).Where(moved => moved.Second != beta[moved.First]))
        {
            cancellation.ThrowIfCancellationRequested();
            float[] row = kernel[i];
            Descend(value - beta[i], row, 0, row);
            Set(i, value);
        }

        return true;
    }

    private double Bias()
    {
        double[] free = [.. Enumerable.Range(0, kernel.Count).Where(i => riseBarrier[i] == 0 && fallBarrier[i] == 0).Select(i => gradient[i])];
        var (_, highest, lowest) = Extremes();
        return free.Length > 0 ? free.Average() : (highest + lowest) / 2;
    }

    /// <summary>The highest gradient among samples that may rise, with its sample, and the lowest among those that may fall.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Index, double Highest, double Lowest) Extremes()
    {
        Span<Vector<double>> gradients = Vectors(gradient), rise = Vectors(riseBarrier), fall = Vectors(fallBarrier);
        var best = new Leader();
        var lowest = new Vector<double>(double.PositiveInfinity);
        for (int v = 0; v < gradients.Length; v++)
        {
            best.Offer(gradients[v] + rise[v]);
            lowest = Vector.MinNative(lowest, gradients[v] + fall[v]);
        }

        double minimum = lowest[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            minimum = Math.Min(minimum, lowest[lane]);
        }

        int index = best.Index();
        return (index, gradient[index] + riseBarrier[index], minimum);
    }

    /// <summary>The sample with which <paramref name="i"/> gains most, to second order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Partner(int i, float[] rowI)
    {
        Span<Vector<double>> gradients = Vectors(gradient), fall = Vectors(fallBarrier), diagonal = Vectors(kernel.Diagonal);
        var row = MemoryMarshal.Cast<float, Vector<float>>(rowI.AsSpan());
        Vector<double> gradientI = new(gradient[i]), diagonalI = new(kernel.Diagonal[i]);
        var best = new Leader();
        for (int v = 0; v < row.Length; v++)
        {
            Vector.Widen(row[v], out var first, out var second);
            best.Offer(Gain(gradientI - gradients[2 * v] - fall[2 * v], diagonalI + diagonal[2 * v] - first - first));
            best.Offer(Gain(gradientI - gradients[(2 * v) + 1] - fall[(2 * v) + 1], diagonalI + diagonal[(2 * v) + 1] - second - second));
        }

        return best.Index();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Gain(Vector<double> slope, Vector<double> curvature)
    {
        slope = Vector.MaxNative(slope, Vector<double>.Zero);
        return slope * slope / Vector.MaxNative(curvature, new Vector<double>(SmallestCurvature));
    }

    /// <summary>Brings the gradient up to date after two coefficients changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Descend(double changeI, float[] rowI, double changeJ, float[] rowJ)
    {
        var gradients = Vectors(gradient);
        var first = MemoryMarshal.Cast<float, Vector<float>>(rowI.AsSpan());
        var second = MemoryMarshal.Cast<float, Vector<float>>(rowJ.AsSpan());
        for (int v = 0; v < first.Length; v++)
        {
            Vector.Widen(first[v], out var i0, out var i1);
            Vector.Widen(second[v], out var j0, out var j1);
            gradients[2 * v] -= (i0 * changeI) + (j0 * changeJ);
            gradients[(2 * v) + 1] -= (i1 * changeI) + (j1 * changeJ);
        }
    }

    private static Span<Vector<double>> Vectors(double[] values) => MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());

    /// <summary>
    /// The position of the largest of the values offered. Of equals it takes the last, as LIBSVM does: the
    /// sigmoid kernel's problem has many local optima, and the path decides which one is reached.
    /// </summary>
    private struct Leader()
    {
        private Vector<double> values = new(double.NegativeInfinity);
        private Vector<long> positions;
        private Vector<long> next = Vector<long>.Indices;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Offer(Vector<double> candidates)
        {
            positions = Vector.ConditionalSelect(Vector.GreaterThanOrEqual(candidates, values), next, positions);
            values = Vector.MaxNative(candidates, values);
            next += new Vector<long>(Vector<long>.Count);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly int Index() => Reduce(values, positions);

        private static int Reduce(Vector<double> values, Vector<long> positions)
        {
            int best = 0;
            for (int lane = 1; lane < Vector<double>.Count; lane++)
            {
                if (values[lane] > values[best] || (values[lane] == values[best] && positions[lane] > positions[best]))
                {
                    best = lane;
                }
            }

            return (int)positions[best];
        }
    }
}
