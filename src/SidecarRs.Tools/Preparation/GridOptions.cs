using SidecarRs.Geo.Composites;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Tools.Preparation;

/// <summary>The grid on which several images are joined.</summary>
internal sealed record GridOptions
{
    [Parameter("CRS", "A code such as EPSG:32633. By default that of most images.", Advanced = true)]
    public string? Crs { get; init; }

    [Parameter(
        "Pixel size",
        "In the unit of the CRS. By default that of the finest band. Each pixel takes the value under its centre.",
        Advanced = true,
        Minimum = 1e-9
    )]
    public double? Resolution { get; init; }

    [Parameter(Common.ExtentLabel, Common.ExtentHelp, Kind = Kind.Extent, Parents = ["input"], Advanced = true)]
    public double[] Extent { get; init; } = [];

    public CoveringGrid Covering =>
        new()
        {
            Crs = Crs is null ? null : ParseCrs(Crs),
            Resolution = Resolution,
            Extent = Extent,
        };

    public static Crs ParseCrs(string text) =>
        Geo.Grids.Crs.Parse(text)
        ?? throw new InputException("crs", $"'{text}' is not a known CRS; give a code such as EPSG:32633.");
}
