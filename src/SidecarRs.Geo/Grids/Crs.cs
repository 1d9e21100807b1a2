namespace SidecarRs.Geo.Grids;

/// <summary>A coordinate reference system. It holds no GDAL object, so threads can share it.</summary>
public sealed class Crs
{
    internal Crs(string name, string wkt, double? metresPerUnit)
    {
        Name = name;
        Wkt = wkt;
        MetresPerUnit = metresPerUnit;
    }

    public string Name { get; }

    public string Wkt { get; }

    /// <summary>This is null for a CRS in degrees.</summary>
    internal double? MetresPerUnit { get; }
}
