using System.Numerics;
using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Bands;

/// <summary>Turns a stored number into a physical value: number · scale + offset.</summary>
public sealed record Scaling(double Scale, double Offset)
{
    public static Scaling None { get; } = new(1, 0);

    public Scaling Times(double factor) => new(Scale * factor, Offset * factor);

    /// <summary>This scaling, and then another.</summary>
    public Scaling Then(Scaling next) => new(Scale * next.Scale, (Offset * next.Scale) + next.Offset);

    public float Apply(float stored) => (float)((stored * Scale) + Offset);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Apply(ReadOnlySpan<float> stored)
    {
        float[] values = GC.AllocateUninitializedArray<float>(stored.Length);
        var (scale, offset) = (new Vector<double>(Scale), new Vector<double>(Offset));
        int i = 0;
        for (; i + Vector<float>.Count <= stored.Length; i += Vector<float>.Count)
        {
            Vector.Widen(new Vector<float>(stored[i..]), out var low, out var high);
            Vector.Narrow((low * scale) + offset, (high * scale) + offset).CopyTo(values, i);
        }

        for (; i < stored.Length; i++)
        {
            values[i] = Apply(stored[i]);
        }

        return values;
    }

    /// <summary>"× 0.0001 - 0.1".</summary>
    public override string ToString()
    {
        string product = $"× {Rounded(Scale)}";
        return Offset == 0 ? product : $"{product} {(Offset < 0 ? '-' : '+')} {Rounded(Math.Abs(Offset))}";
    }

    /// <summary>Writes a number to six digits, and without an exponent.</summary>
    private static string Rounded(double value) => $"{double.Parse($"{value:G6}"):0.###############}";
}
