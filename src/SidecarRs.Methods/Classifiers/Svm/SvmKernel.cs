using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Svm;

public enum KernelType
{
    /// <summary>exp(−γ·|x − v|²).</summary>
    Rbf,

    /// <summary>x·v.</summary>
    Linear,

    /// <summary>(γ·x·v + coef0)^degree.</summary>
    Polynomial,

    /// <summary>tanh(γ·x·v + coef0).</summary>
    Sigmoid,
}

/// <summary>
/// A kernel K(v, x), with LIBSVM's parameters. Once pixels are extended to (x, 1, |x|²), every kernel is a function of
/// one dot product. So kernel values take three steps: <see cref="Extend"/> the pixels, multiply them by what
/// <see cref="WriteWeights"/> gives for v, and <see cref="ApplyTo"/> the products.
/// </summary>
public sealed record SvmKernel(KernelType Type, double Gamma, int Degree, double Coef0)
{
    internal const int ExtraRows = 2;

    /// <summary>Few enough for their kernel values to stay in the first-level cache.</summary>
    internal const int VectorsAtOnce = 32;

    private const int HighestDegree = 10;

    // Beyond this, tanh is 1 in single precision.
    private const float LargestTanhArgument = 20;

    internal bool IsValid => Enum.IsDefined(Type) && Degree is >= 1 and <= HighestDegree;

    /// <summary>Fills the two rows that follow the features of a panel with 1 and |x|².</summary>
    internal static void Extend(Span<float> panel)
    {
        var features = panel[..^(ExtraRows * Panel.Width)];
        var ones = panel.Slice(features.Length, Panel.Width);
        var squaredLengths = panel[^Panel.Width..];
        ones.Fill(1);
        Panel.SumOfSquares(features, squaredLengths);
    }

    /// <summary>The weights whose product with an extended pixel is the kernel's argument for this vector.</summary>
    internal void WriteWeights(ReadOnlySpan<float> vector, Span<float> weights)
    {
        // −γ·|x − v|² = 2γ·v·x − γ·|v|² − γ·|x|². It is divided by ln 2, as powers of 2 are quicker than those of e.
        double binaryGamma = Gamma / Math.Log(2);
        var (ofFeatures, ofOne, ofSquaredLength) = Type switch
        {
            KernelType.Linear => (1, 0, 0),
            KernelType.Rbf => (2 * binaryGamma, -binaryGamma * SquaredLength(vector), -binaryGamma),
            _ => (Gamma, Coef0, 0.0),
        };
        TensorPrimitives.Multiply(vector, (float)ofFeatures, weights);
        weights[vector.Length] = (float)ofOne;
        weights[vector.Length + 1] = (float)ofSquaredLength;
    }

    /// <summary>A row of weights for each of the vectors, which lie one after another.</summary>
    internal float[] WeightsOf(float[] vectors, int featureCount)
    {
        int count = vectors.Length / featureCount;
        int rowLength = featureCount + ExtraRows;
        float[] rows = new float[count * rowLength];
        for (int index = 0; index < count; index++)
        {
            WriteWeights(vectors.AsSpan(index * featureCount, featureCount), rows.AsSpan(index * rowLength, rowLength));
        }

        return rows;
    }

    /// <summary>Adds Σ coefficient · K(vector, pixel) to each row of the sums. A kernel value serves all rows.</summary>
    /// <param name="coefficients">For each row of the sums, there is one coefficient for each vector.</param>
    /// <param name="pixels">An extended panel.</param>
    /// <param name="scratch">A panel of <see cref="VectorsAtOnce"/> rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void AddExpansion(
        float[] weights,
        float[] coefficients,
        ReadOnlySpan<float> pixels,
        Span<float> scratch,
        Span<float> sums
    )
    {
        int rowLength = pixels.Length / Panel.Width;
        int vectorCount = weights.Length / rowLength;
        for (int first = 0; first < vectorCount; first += VectorsAtOnce)
        {
            var values = scratch[..(Panel.Width * Math.Min(VectorsAtOnce, vectorCount - first))];
            Panel.Multiply(weights.AsSpan(first * rowLength), rowLength, pixels, values);
            ApplyTo(values);
            Panel.MultiplyAdd(coefficients.AsSpan(first), vectorCount, values, sums);
        }
    }

    /// <summary>Turns whole panel rows of arguments into kernel values, in place.</summary>
    internal void ApplyTo(Span<float> values)
    {
        switch (Type)
        {
            case KernelType.Rbf:
                Exponential.PowersOfTwo(values);
                break;
            case KernelType.Sigmoid:
                TensorPrimitives.Clamp(values, -LargestTanhArgument, LargestTanhArgument, values);
                TensorPrimitives.Tanh(values, values);
                break;
            case KernelType.Polynomial:
                RaiseToDegree(values);
                break;
        }
    }

    /// <summary>K(v, v).</summary>
    internal double WithItself(ReadOnlySpan<float> vector) =>
        Type switch
        {
            KernelType.Rbf => 1,
            KernelType.Linear => SquaredLength(vector),
            KernelType.Polynomial => Math.Pow((Gamma * SquaredLength(vector)) + Coef0, Degree),
            _ => Math.Tanh((Gamma * SquaredLength(vector)) + Coef0),
        };

    private static double SquaredLength(ReadOnlySpan<float> vector)
    {
        double sum = 0;
        foreach (float value in vector)
        {
            sum += (double)value * value;
        }

        return sum;
    }

    private void RaiseToDegree(Span<float> values)
    {
        Span<float> bases = stackalloc float[Panel.Width];
        for (int start = 0; start < values.Length; start += Panel.Width)
        {
            var powers = values.Slice(start, Panel.Width);
            powers.CopyTo(bases);
            for (int degree = 1; degree < Degree; degree++)
            {
                TensorPrimitives.Multiply(powers, bases, powers);
            }
        }
    }
}
