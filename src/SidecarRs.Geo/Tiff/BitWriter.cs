using System.Runtime.CompilerServices;

namespace SidecarRs.Geo.Tiff;

/// <summary>Up to 32 bits, of which the lowest is sent first.</summary>
internal readonly record struct Bits(uint Value, int Count)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bits Then(Bits next) => new(Value | (next.Value << Count), Count + next.Count);
}

/// <param name="start">Of memory that has eight bytes to spare.</param>
internal unsafe struct BitWriter(byte* start)
{
    private byte* next = start;
    private ulong waiting;
    private int waitingCount;

    /// <summary>With the last byte filled up.</summary>
    public readonly byte* End => next + (waitingCount > 0 ? 1 : 0);

    /// <summary>At most 56 bits may be added from one write to the end of the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Bits bits)
    {
        waiting |= (ulong)bits.Value << waitingCount;
        waitingCount += bits.Count;
    }

    /// <summary>Always writes eight bytes, which needs no branch, and moves past those that are full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(Bits bits)
    {
        Add(bits);
        Unsafe.WriteUnaligned(next, waiting);
        next += waitingCount >> 3;
        waiting >>= waitingCount & ~7;
        waitingCount &= 7;
    }
}
