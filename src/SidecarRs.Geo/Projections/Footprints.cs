using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Projections;

/// <summary>Remembers where samples lie, and finds those places again.</summary>
public static class Footprints
{
    private const int PixelsAtOnce = 65_536;

    public static Footprint Remember(Grid grid, PixelSet pixels)
    {
        var (x0, xPerX, xPerY, y0, yPerX, yPerY) = grid.Transform;
        return new Footprint(
            grid.Crs?.Wkt ?? "",
            [x0, xPerX, xPerY, y0, yPerX, yPerY],
            grid.Width,
            grid.Height,
            pixels
        );
    }

    public static Grid GridOf(Footprint footprint)
    {
        double[] t = footprint.Transform;
        return new Grid(
            footprint.Width,
            footprint.Height,
            new Affine(t[0], t[1], t[2], t[3], t[4], t[5]),
            Crs.Parse(footprint.Crs)
        );
    }

    /// <summary>Finds the pixels of a grid that lie in a training footprint.</summary>
    /// <param name="source">This source is blamed if the CRSs cannot be related.</param>
    public static bool[] Find(SeenSamples seen, Grid grid, IReadOnlyList<(int Column, int Row)> pixels, Source source)
    {
        using var overlay = new FootprintOverlay(seen, grid, source);
        bool[] found = new bool[pixels.Count];
        for (int start = 0; start < pixels.Count && !overlay.IsEmpty; start += PixelsAtOnce)
        {
            overlay.Covers([.. pixels.Skip(start).Take(PixelsAtOnce)]).CopyTo(found, start);
        }

        return found;
    }
}
