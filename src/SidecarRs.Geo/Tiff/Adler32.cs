using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Tiff;

/// <summary>The checksum of RFC 1950: 1 plus the sum of the bytes, and the sum of that after each byte.</summary>
internal static class Adler32
{
    private const uint Modulus = 65521;

    // So few that no lane overflows, even with 512-bit vectors.
    private const int VectorsAtOnce = 256;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static uint Of(ReadOnlySpan<byte> bytes)
    {
        ulong sum = 1;
        ulong sumOfSums = 0;
        while (bytes.Length >= Vector<byte>.Count)
        {
            var vectors = MemoryMarshal.Cast<byte, Vector<ushort>>(bytes);
            vectors = vectors[..Math.Min(VectorsAtOnce, vectors.Length)];

            // Per place in a vector, the sum of its bytes; and the sum of all that came before each vector.
            Vector<ushort> ofEven = default;
            Vector<ushort> ofOdd = default;
            Vector<uint> soFar = default;
            Vector<uint> before = default;
            foreach (var pairs in vectors)
            {
                var even = pairs & new Vector<ushort>(byte.MaxValue);
                var odd = pairs >>> 8;
                ofEven += even;
                ofOdd += odd;
                before += soFar;
                var both = Vector.AsVectorUInt32(even + odd);
                soFar += (both & new Vector<uint>(ushort.MaxValue)) + (both >>> 16);
            }

            int length = vectors.Length * Vector<byte>.Count;
            sumOfSums += ((ulong)length * sum) + ((ulong)Vector<byte>.Count * Vector.Sum(before));
            for (int lane = 0; lane < Vector<ushort>.Count; lane++)
            {
                int bytesToEnd = Vector<byte>.Count - (2 * lane);
                sumOfSums += (ulong)((bytesToEnd * ofEven[lane]) + ((bytesToEnd - 1) * ofOdd[lane]));
            }

            sum = (sum + Vector.Sum(soFar)) % Modulus;
            sumOfSums %= Modulus;
            bytes = bytes[length..];
        }

        foreach (byte value in bytes)
        {
            sum += value;
            sumOfSums += sum;
        }

        return (uint)(((sumOfSums % Modulus) << 16) | (sum % Modulus));
    }
}
