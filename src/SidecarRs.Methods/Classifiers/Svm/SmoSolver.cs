using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <param name="Coefficients">y·α for each sample; the decision is Σ coefficient·K + bias.</param>
/// <param name="Margins">y·decision for each sample.</param>
internal sealed record SmoSolution(double[] Coefficients, double Bias, double[] Margins, bool Converged);

/// <summary>
/// Trains a two-class C-SVC by sequential minimal optimisation (Platt 1998), with the second-order working set
/// selection of Fan, Chen and Lin 2005, as LIBSVM does. It works on β = y·α instead of α, so that both classes follow
/// one rule: maximise yᵀβ − ½ βᵀKβ, with Σβ = 0 and each β between 0 and y·C.
/// </summary>
internal sealed class SmoSolver
{
    private const int StepsBetweenShrinking = 1000;

    // Shrinking pays only if it leaves no more than this share of the samples.
    private const double LargestActiveShare = 0.7;

    // A shrunk problem is solved until the violation has fallen by this factor. By then other samples may be active.
    private const double ProgressWhileShrunk = 4;

    private readonly KernelCache kernel;
    private readonly double[] signs;
    private readonly double cost;
    private readonly double[] beta;
    private readonly SmoGradient gradient;
    private readonly CancellationToken cancellation;

    private SmoSolver(
        KernelCache kernel,
        double[] signs,
        double cost,
        double[] startBeta,
        double[] startGradient,
        CancellationToken cancellation
    )
    {
        this.kernel = kernel;
        this.signs = signs;
        this.cost = cost;
        this.cancellation = cancellation;
        beta = new double[kernel.Count];
        gradient = new SmoGradient(startGradient);
        for (int i = 0; i < beta.Length; i++)
        {
            SetBeta(i, startBeta[i]);
        }
    }

    /// <param name="signs">y: +1 or −1 for each sample.</param>
    /// <param name="cost">C.</param>
    /// <param name="tolerance">The violation of the optimality conditions at which to stop.</param>
    public static SmoSolution Solve(
        KernelCache kernel,
        double[] signs,
        double cost,
        double tolerance,
        CancellationToken cancellation
    )
    {
        var (solver, converged) = Run(kernel, signs, targets: signs, cost, tolerance, cancellation);
        double bias = solver.Bias();
        return new SmoSolution(solver.beta, bias, solver.Margins(bias), converged);
    }

    /// <summary>
    /// ε-SVR is the same problem with every sample in it twice: a β from 0 to C aims at y − ε, and one from −C to 0 at
    /// y + ε. The sample's coefficient is their sum. The solution has no margins.
    /// </summary>
    public static SmoSolution SolveRegression(
        KernelCache kernel,
        double[] values,
        double epsilon,
        double cost,
        double tolerance,
        CancellationToken cancellation
    )
    {
        int count = values.Length;
        using var twice = kernel.Subset([.. Enumerable.Range(0, count), .. Enumerable.Range(0, count)]);
        double[] signs = [.. Enumerable.Repeat(1.0, count), .. Enumerable.Repeat(-1.0, count)];
        double[] targets = [.. values.Select(value => value - epsilon), .. values.Select(value => value + epsilon)];
        var (solver, converged) = Run(twice, signs, targets, cost, tolerance, cancellation);

        double[] coefficients = [.. solver.beta[..count].Zip(solver.beta[count..], (above, below) => above + below)];
        return new SmoSolution(coefficients, solver.Bias(), Margins: [], converged);
    }

    private static (SmoSolver Solver, bool Converged) Run(
        KernelCache kernel,
        double[] signs,
        double[] targets,
        double cost,
        double tolerance,
        CancellationToken cancellation
    )
    {
        // At β = 0 the gradient y − Kβ is y.
        var solver = new SmoSolver(kernel, signs, cost, new double[signs.Length], startGradient: targets, cancellation);

        // LIBSVM's limit.
        long stepsLeft = Math.Max(10_000_000, 100L * signs.Length);
        solver.Optimise(tolerance, ref stepsLeft);
        return (solver, stepsLeft > 0);
    }

    private void Optimise(double tolerance, ref long stepsLeft)
    {
        var violation = gradient.FindViolation();
        for (int step = 1; stepsLeft > 0; stepsLeft--)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!(violation.Size >= tolerance))
            {
                return;
            }

            if (step % StepsBetweenShrinking == 0 && TryOptimiseActiveSamples(violation, tolerance, ref stepsLeft))
            {
                // The step is not counted, so the problem shrinks again at once: the few samples that became active
                // meanwhile need no passes over all the others.
                violation = gradient.FindViolation();
            }
            else
            {
                violation = OptimisePair(violation.Rising);
                step++;
            }
        }
    }

    /// <summary>Raises βᵢ and lowers its best partner βⱼ by the same amount, to the optimum or to a bound.</summary>
    private Violation OptimisePair(int i)
    {
        float[] rowI = kernel[i];
        int j = gradient.FindPartner(i, rowI, kernel.Diagonal);

        double curvature = kernel.Diagonal[i] + kernel.Diagonal[j] - (2.0 * rowI[j]);
        double bestMove =
            (gradient.Values[i] - gradient.Values[j]) / Math.Max(SmoGradient.SmallestCurvature, curvature);
        double roomI = UpperBound(i) - beta[i];
        double roomJ = beta[j] - LowerBound(j);
        double move = Math.Min(bestMove, Math.Min(roomI, roomJ));

        // A bound is set exactly, since rounding must not leave a sample just short of it.
        SetBeta(i, move == roomI ? UpperBound(i) : beta[i] + move);
        SetBeta(j, move == roomJ ? LowerBound(j) : beta[j] - move);
        return gradient.Update(move, rowI, -move, kernel[j]);
    }

    /// <summary>Shrinking (Joachims 1999): works for a while without the samples that rest firmly on a bound.</summary>
    /// <returns>False if too few do.</returns>
    private bool TryOptimiseActiveSamples(Violation violation, double tolerance, ref long stepsLeft)
    {
        int[] active = [.. Enumerable.Range(0, kernel.Count).Where(i => gradient.IsActive(i, violation))];
        if (Panel.RoundUp(active.Length) > LargestActiveShare * Panel.RoundUp(kernel.Count))
        {
            return false;
        }

        using var activeKernel = kernel.Subset(active);
        var shrunk = new SmoSolver(
            activeKernel,
            signs.Gather(active),
            cost,
            beta.Gather(active),
            gradient.Values.Gather(active),
            cancellation
        );
        shrunk.Optimise(Math.Max(tolerance, violation.Size / ProgressWhileShrunk), ref stepsLeft);

        foreach (var (i, newBeta) in active.Zip(shrunk.beta))
        {
            if (newBeta != beta[i])
            {
                cancellation.ThrowIfCancellationRequested();
                gradient.Update(newBeta - beta[i], kernel[i]);
                SetBeta(i, newBeta);
            }
        }

        return true;
    }

    /// <summary>At the optimum, the gradient of every sample between its bounds equals the bias.</summary>
    private double Bias()
    {
        double sum = 0;
        int count = 0;
        for (int i = 0; i < beta.Length; i++)
        {
            if (beta[i] > LowerBound(i) && beta[i] < UpperBound(i))
            {
                sum += gradient.Values[i];
                count++;
            }
        }

        // Without such a sample, any bias between the two extremes is optimal.
        var extremes = gradient.FindViolation();
        return count > 0 ? sum / count : (extremes.Highest + extremes.Lowest) / 2;
    }

    private double[] Margins(double bias)
    {
        double[] margins = new double[signs.Length];
        for (int i = 0; i < margins.Length; i++)
        {
            // Kβ = y − gradient.
            double decision = signs[i] - gradient.Values[i] + bias;
            margins[i] = signs[i] * decision;
        }

        return margins;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double UpperBound(int i) => signs[i] > 0 ? cost : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double LowerBound(int i) => signs[i] > 0 ? 0 : -cost;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetBeta(int i, double value)
    {
        beta[i] = value;
        gradient.SetFreedom(i, mayRise: value < UpperBound(i), mayFall: value > LowerBound(i));
    }
}
