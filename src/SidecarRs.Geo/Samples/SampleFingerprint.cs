using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace SidecarRs.Geo.Samples;

/// <summary>Makes a short text that is the same for the same samples. Saved files hold it, so it must stay as it is.</summary>
internal static class SampleFingerprint
{
    private const int RowStride = 65_537;
    private const int Bytes = 12;

    public static string OfPlaces((int Column, int Row)[] places) =>
        Of(Array.ConvertAll(places, place => (place.Row * RowStride) + place.Column));

    public static string Of<T>(T[] values)
        where T : unmanaged
    {
        byte[] hash = SHA256.HashData(MemoryMarshal.AsBytes(values.AsSpan()));
        return Convert.ToHexStringLower(hash, 0, Bytes);
    }
}
