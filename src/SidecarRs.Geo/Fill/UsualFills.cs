namespace SidecarRs.Geo.Fill;

/// <summary>The one rule for the numbers that programs and people write for "no data", in rasters and tables alike.</summary>
internal static class UsualFills
{
    /// <summary>These are the fill values of ArcGIS, the USGS, Theia and MODIS, and the ends of the 16-bit and 32-bit types.</summary>
    public static readonly float[] Values =
    [
        -9999,
        -99999,
        -999,
        -10000,
        -3000,
        -28672,
        -32768,
        -32767,
        32767,
        65535,
        int.MinValue,
        int.MaxValue,
        uint.MaxValue,
    ];

    /// <summary>These are fill only where nothing else is like them, since they are also ordinary numbers.</summary>
    private static readonly float[] AlsoOrdinary =
    [
        -1,
        -9,
        -99,
        -99.9f,
        -999.9f,
        -9999.9f,
        -88,
        -888,
        -8888,
        -7777,
        -128,
        999,
        9999,
        99999,
        999999,
    ];

    /// <summary>A measurement that happens to be such a number has others near it.</summary>
    public static int CountNear(float fill, float[] values)
    {
        const double Near = 0.1;
        return values.Count(value => value != fill && Math.Abs(value - fill) < Near * Math.Abs(fill));
    }

    /// <summary>Finds the fill among all the measurements of a column.</summary>
    public static float[] Among(float[] values)
    {
        const int FewestOthers = 10;
        float[] usual = Array.FindAll(Values, fill => values.Contains(fill) && CountNear(fill, values) == 0);
        bool StandsApart(float fill)
        {
            float[] others = Array.FindAll(values, value =>
                value != fill && float.IsFinite(value) && !usual.Contains(value)
            );
            if (others.Length < FewestOthers)
            {
                return false;
            }

            // Among counts or degrees from 0 up, -1 is as likely as any other number.
            var (lowest, highest) = (others.Min(), others.Max());
            bool isFar =
                lowest - fill > 0.1 * (highest - lowest)
                || (values.AsSpan().Count(fill) > 1 && !others.All(float.IsInteger));
            return fill < 0
                ? lowest >= 0 && isFar && lowest - fill > 1 - float.Epsilon && others.Distinct().Count() > 2
                : fill > 5 * highest;
        }

        return [.. usual, .. AlsoOrdinary.Where(fill => values.Contains(fill) && StandsApart(fill))];
    }

    /// <summary>Finds the fill among the codes of a class map.</summary>
    /// <param name="declaresNoData">The file has a nodata value, so -1 and 255 were chosen for something else.</param>
    /// <param name="linesTheBorder">This tells whether a code runs along the raster's border.</param>
    public static long[] AmongCodes(long[] codes, bool declaresNoData, Func<long, bool> linesTheBorder)
    {
        const int HighestUsualCode = 230;
        float[] values = Array.ConvertAll(codes, code => (float)code);
        bool IsFill(long code)
        {
            long[] others = Array.FindAll(codes, other => other != code && !Values.Contains(other));
            if (Values.Contains(code))
            {
                return others.Length > 0 && CountNear(code, values) == 0;
            }

            // Maps of change have the classes -1, 0 and 1, and masks have 0 and 255.
            bool areOrdinary = others.Length > 1 && others.Min() >= 0 && others.Max() > 1;
            if (code == byte.MaxValue)
            {
                return areOrdinary && !declaresNoData && others.Max() <= HighestUsualCode && linesTheBorder(code);
            }

            return areOrdinary && code < 0 && AlsoOrdinary.Contains(code) && !(declaresNoData && code == -1);
        }

        return Array.FindAll(codes, IsFill);
    }
}
