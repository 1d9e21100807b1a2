using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>Says where control points put a raster that has no geotransform.</summary>
/// <param name="Grid">The raster's own pixels if the points agree on a plain transform; otherwise a north-up grid over it.</param>
/// <param name="Bending">The points, if they bend the raster; otherwise none.</param>
internal sealed record Placement(Grid Grid, Window StoredBounds, ControlPoint[] Bending)
{
    private const int FewestPoints = 3;

    // GDAL, and so QGIS, takes a second-order polynomial from this many points on.
    private const int FewestForSecondOrder = 10;

    private const int StepsAlongAnEdge = 20;

    // A grid so much larger than the raster comes from points that make no sense.
    private const double MostGrowth = 100;

    /// <summary>Reads a raster's placement. It gives null if there are too few points.</summary>
    public static unsafe Placement? Of(DatasetHandle dataset, Grid stored, Source source)
    {
        int count = Native.GDALGetGCPCount(dataset);
        if (count < FewestPoints)
        {
            return null;
        }

        var gcps = Native.GDALGetGCPs(dataset);
        var crs = Crs.From(Native.GDALGetGCPSpatialRef(dataset));
        if (
            Native.GDALGCPsToGeoTransform(count, gcps, out var transform, approximately: 0) != 0
            && transform.Determinant != 0
        )
        {
            return new Placement(stored with { Transform = transform, Crs = crs }, stored.Bounds, Bending: []);
        }

        var points = new List<ControlPoint>();
        foreach (var gcp in new ReadOnlySpan<GcpTransformer.Gcp>(gcps, count))
        {
            points.Add(new ControlPoint(gcp.Pixel, gcp.Line, gcp.X, gcp.Y));
        }

        var bent = new Placement(stored with { Crs = crs }, stored.Bounds, [.. points]);
        return bent.Enclosing(source) is { } grid ? bent with { Grid = grid } : null;
    }

    /// <summary>Opens the bending transform, or gives null if the grid's own transform leads to the raster's pixels.</summary>
    public GcpTransformer? OpenWarp(Source source) =>
        Bending.Length == 0 ? null : new GcpTransformer(Bending, Bending.Length < FewestForSecondOrder ? 1 : 2, source);

    /// <summary>Makes a grid with square pixels, as many along the diagonal as the raster has.</summary>
    private Grid? Enclosing(Source source)
    {
        var (x, y) = Grid.Outline(StepsAlongAnEdge);
        try
        {
            using var warp = OpenWarp(source)!;
            warp.ToMap(x, y);
        }
        catch (InputException)
        {
            // The points lie on a line.
            return null;
        }

        int opposite = x.Length / 2;
        double diagonal = double.Hypot(x[opposite] - x[0], y[opposite] - y[0]);
        double size = diagonal / double.Hypot(StoredBounds.Width, StoredBounds.Height);
        double width = Math.Max(1, Math.Round((x.Max() - x.Min()) / size));
        double height = Math.Max(1, Math.Round((y.Max() - y.Min()) / size));
        if (!(width + height < MostGrowth * (StoredBounds.Width + StoredBounds.Height)))
        {
            return null;
        }

        return new Grid((int)width, (int)height, new Affine(x.Min(), size, 0, y.Max(), 0, -size), Grid.Crs);
    }
}
