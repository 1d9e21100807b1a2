using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Numerics;

/// <summary>
/// The SplitMix64 generator (Steele, Lea and Flood 2014). Unlike <see cref="Random"/> it has independent numbered
/// streams, so work gives the same result however it is spread over threads, and its sequence cannot change with the
/// runtime.
/// </summary>
public sealed class SeededRandom(int seed, int stream = 0)
{
    // 2⁶⁴ divided by the golden ratio.
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private const int BitsOfADouble = 53;

    private ulong state = Mix(Join(seed, stream));

    /// <summary>A number from 0 up to 1 that depends on the seed and the place alone.</summary>
    public static double At(int seed, int column, int row)
    {
        ulong mixedSeed = Mix((ulong)seed + 1);
        return ToUnitInterval(Mix(mixedSeed + Join(row, column)));
    }

    /// <summary>The high half of random bits times the maximum is uniform below it, without a division.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int exclusiveMaximum) => (int)Math.BigMul(NextBits(), (ulong)exclusiveMaximum, out _);

    /// <summary>Uniform from 0 up to 1.</summary>
    public double NextDouble() => ToUnitInterval(NextBits());

    /// <summary>Standard normal, by the method of Box and Muller 1958.</summary>
    public double NextGaussian()
    {
        double radius = Math.Sqrt(-2 * Math.Log(1 - NextDouble()));
        double angle = Math.Tau * NextDouble();
        return radius * Math.Cos(angle);
    }

    /// <summary>The Fisher-Yates shuffle, in place.</summary>
    public void Shuffle<T>(T[] items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = Next(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }

    private static ulong Join(int high, int low) => ((ulong)(uint)high << 32) | (uint)low;

    private static double ToUnitInterval(ulong bits) => (bits >> (64 - BitsOfADouble)) / (double)(1UL << BitsOfADouble);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong NextBits()
    {
        state += Increment;
        return Mix(state);
    }
}
