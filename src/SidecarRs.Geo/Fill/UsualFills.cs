namespace SidecarRs.Geo.Fill;

/// <summary>The numbers that programs commonly write for "no data", in rasters and tables alike.</summary>
internal static class UsualFills
{
    /// <summary>These are the fill values of ArcGIS, the USGS, Theia and MODIS, and the ends of the 16-bit types.</summary>
    public static readonly float[] Values = [-9999, -99999, -999, -10000, -3000, -28672, -32768, -32767, 32767, 65535];

    /// <summary>A measurement that happens to be such a number has others near it.</summary>
    public static int CountNear(float fill, float[] values)
    {
        const double Near = 0.1;
        return values.Count(value => value != fill && Math.Abs(value - fill) < Near * Math.Abs(fill));
    }
}
