using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidecarRs.Methods.Numerics;

/// <summary>
/// Scratch memory that begins at a cache line. In an ordinary array vectors lie across two, and each load or store of
/// those costs double.
/// </summary>
internal readonly struct AlignedArray<T>
    where T : unmanaged
{
    private const int LineBytes = 64;

    private readonly byte[] bytes;
    private readonly int start;

    public AlignedArray(int count)
    {
        bytes = GC.AllocateArray<byte>(checked((count * Unsafe.SizeOf<T>()) + LineBytes), pinned: true);
        nint address = Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0);
        start = (int)(-address & (LineBytes - 1));
    }

    /// <summary>It never moves. The pointer is valid while this array is referred to.</summary>
    public unsafe T* Start => (T*)Unsafe.AsPointer(ref bytes[start]);

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<byte, T>(bytes.AsSpan(start, bytes.Length - LineBytes));
    }
}
