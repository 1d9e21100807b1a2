using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace SidecarRs.Methods.Formulas;

/// <summary>The operators and functions of formulas. Each writes its result over its first argument.</summary>
internal static class Operations
{
    public delegate void Unary(Span<float> values);

    public delegate void Binary(Span<float> left, ReadOnlySpan<float> right);

    public static Dictionary<string, Unary> Functions { get; } =
        new()
        {
            ["abs"] = x => TensorPrimitives.Abs(x, x),
            ["sqrt"] = x => TensorPrimitives.Sqrt(x, x),
            ["exp"] = Each(MathF.Exp),
            ["ln"] = Each(x => MathF.Log(x)),
            ["log10"] = Each(MathF.Log10),
        };

    public static Unary Negate { get; } = x => TensorPrimitives.Negate(x, x);

    public static Unary Not { get; } = Each(Opposite);

    public static Dictionary<string, Binary> Operators { get; } =
        new()
        {
            ["+"] = (x, y) => TensorPrimitives.Add(x, y, x),
            ["-"] = (x, y) => TensorPrimitives.Subtract(x, y, x),
            ["*"] = (x, y) => TensorPrimitives.Multiply(x, y, x),
            ["/"] = Divide,
            ["^"] = Each((x, y) => y == 2 ? x * x : MathF.Pow(x, y)),
            ["min"] = (x, y) => TensorPrimitives.Min(x, y, x),
            ["max"] = (x, y) => TensorPrimitives.Max(x, y, x),
            ["<"] = Test((x, y) => x < y),
            ["<="] = Test((x, y) => x <= y),
            [">"] = Test((x, y) => x > y),
            [">="] = Test((x, y) => x >= y),
            ["="] = Test((x, y) => x == y),
            ["!="] = Test((x, y) => x != y),
            ["and"] = Test((x, y) => x != 0 && y != 0),
            ["or"] = Test((x, y) => x != 0 || y != 0),
        };

    /// <summary>Infinite and absurdly large values become missing, as they do when a file is read.</summary>
    public static void MarkUndefined(Span<float> values)
    {
        const float Largest = 1e18f;
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        foreach (ref var vector in vectors)
        {
            var isDefined = Vector.LessThan(Vector.Abs(vector), new Vector<float>(Largest));
            vector = Vector.ConditionalSelect(isDefined, vector, new Vector<float>(float.NaN));
        }

        foreach (ref float value in values[(vectors.Length * Vector<float>.Count)..])
        {
            value = Math.Abs(value) < Largest ? value : float.NaN;
        }
    }

    // A division by zero must not come back as a plain 0 or "true" further on.
    private static void Divide(Span<float> left, ReadOnlySpan<float> right)
    {
        TensorPrimitives.Divide(left, right, left);
        MarkUndefined(left);
    }

    private static float Opposite(float truth)
    {
        if (float.IsNaN(truth))
        {
            return truth;
        }

        return truth == 0 ? 1 : 0;
    }

    private static Binary Test(Func<float, float, bool> holds) => Each((x, y) => holds(x, y) ? 1 : 0);

    // Applies a function to one value at a time. Vector forms round differently at an array's end, so results would depend on the tiles.
    private static Unary Each(Func<float, float> function) =>
        values =>
        {
            foreach (ref float value in values)
            {
                value = function(value);
            }

            MarkUndefined(values);
        };

    private static Binary Each(Func<float, float, float> function) =>
        (left, right) =>
        {
            for (int i = 0; i < left.Length; i++)
            {
                bool bothPresent = float.IsFinite(left[i] + right[i]);
                left[i] = bothPresent ? function(left[i], right[i]) : float.NaN;
            }
        };
}
