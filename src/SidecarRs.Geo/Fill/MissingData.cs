using System.Numerics;
using System.Runtime.CompilerServices;
using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Fill;

/// <summary>
/// The one rule for missing data. A value is missing if it is the band's nodata or fill, masked, transparent, NaN,
/// infinite or absurdly large. From here on, missing is NaN and nothing else.
/// </summary>
internal static class MissingData
{
    // Fill values such as −3.4e38 and −9.2e18 are often undeclared, or declared with too few digits to match.
    private const double Largest = 1e18;

    /// <summary>The comparison is negated so that NaN counts too.</summary>
    public static bool IsMissing(double value) => !(Math.Abs(value) < Largest);

    /// <summary>Turns stored values into true ones: scaled, and NaN where missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Decode<T>(ReadOnlySpan<T> stored, BandHeader band, Span<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T noData = T.CreateTruncating(band.NoData ?? double.NaN);
        T fill = T.CreateTruncating(band.Fill ?? double.NaN);
        T secondFill = T.CreateTruncating(band.SecondFill ?? double.NaN);
        T largest = T.CreateTruncating(Largest);
        T scale = T.CreateTruncating(band.Scaling.Scale);
        T offset = T.CreateTruncating(band.Scaling.Offset);

        // Whole vectors first, then the same for the values that are left. NaN fails the test of size.
        int i = 0;
        for (; i + Vector<T>.Count <= stored.Length; i += Vector<T>.Count)
        {
            var value = new Vector<T>(stored[i..]);
            var scaled = (value * scale) + new Vector<T>(offset);
            var isPlausible =
                Vector.LessThan(Vector.Abs(value), new Vector<T>(largest))
                & Vector.LessThan(Vector.Abs(scaled), new Vector<T>(largest));
            var isNoData = Vector.Equals(value, new Vector<T>(noData));
            var isFill = Vector.Equals(value, new Vector<T>(fill)) | Vector.Equals(value, new Vector<T>(secondFill));
            var isValid = Vector.AndNot(isPlausible, isNoData | isFill);
            Vector.ConditionalSelect(isValid, scaled, new Vector<T>(T.NaN)).CopyTo(values[i..]);
        }

        for (; i < stored.Length; i++)
        {
            T scaled = (stored[i] * scale) + offset;
            bool isPlausible = T.Abs(stored[i]) < largest && T.Abs(scaled) < largest;
            bool isFill = stored[i] == noData || stored[i] == fill || stored[i] == secondFill;
            values[i] = isPlausible && !isFill ? scaled : T.NaN;
        }
    }

    /// <param name="valid">This is zero for the pixels to mark as missing. If it is empty, none is marked.</param>
    public static void Hide<T>(ReadOnlySpan<byte> valid, Span<T> values)
        where T : IFloatingPointIeee754<T>
    {
        int firstInvalid = valid.IndexOf((byte)0);
        if (firstInvalid < 0)
        {
            return;
        }

        for (int i = firstInvalid; i < valid.Length; i++)
        {
            values[i] = valid[i] == 0 ? T.NaN : values[i];
        }
    }

    /// <summary>GDAL before 3.7 hands over signed bytes as if they were unsigned.</summary>
    public static void RestoreSigns<T>(Span<T> stored)
        where T : IFloatingPointIeee754<T>
    {
        T highest = T.CreateTruncating(sbyte.MaxValue);
        T wrap = T.CreateTruncating(byte.MaxValue + 1);
        foreach (ref T value in stored)
        {
            value = value > highest ? value - wrap : value;
        }
    }
}
