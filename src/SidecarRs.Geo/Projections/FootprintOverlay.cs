using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Projections;

/// <summary>Lays training footprints over a grid of any CRS and resolution. Threads can share it.</summary>
public sealed class FootprintOverlay : IDisposable
{
    private const int PixelsAtOnce = 65_536;

    // Ground whose pixels are finer than the grid's, moved onto the grid; a pixel's centre would often miss it.
    private readonly PixelSet onGrid = new([]);
    private readonly List<(GridMapping ToSeen, PixelSet Pixels)> others = [];
    private readonly bool hasFinerGround;

    /// <param name="source">This source is blamed if the CRSs cannot be related.</param>
    public FootprintOverlay(SeenSamples seen, Grid grid, Source source)
    {
        foreach (var footprint in seen.Footprints)
        {
            var own = Footprints.GridOf(footprint);
            if (!MayShareGround(own, grid))
            {
                continue;
            }

            using var toGrid = new GridMapping(own, grid, source);
            if (!toGrid.MakesCoarser(footprint.Pixels))
            {
                others.Add((new GridMapping(grid, own, source), footprint.Pixels));
                continue;
            }

            hasFinerGround = true;
            foreach (var pixels in footprint.Pixels.Pixels.Chunk(PixelsAtOnce))
            {
                foreach (var (column, row) in toGrid.Move(pixels).OfType<(int, int)>())
                {
                    onGrid.Add(column, row);
                }
            }
        }
    }

    public bool IsEmpty => !hasFinerGround && others.Count == 0;

    /// <summary>Gives the pixel of another grid under each pixel of a grid. It is null where that lies off the other.</summary>
    public static (int Column, int Row)?[] Move((int Column, int Row)[] pixels, Grid from, Grid to, Source source)
    {
        if (!MayShareGround(from, to) || from.IsGeoreferenced != to.IsGeoreferenced)
        {
            return new (int, int)?[pixels.Length];
        }

        using var mapping = new GridMapping(from, to, source);
        return mapping.Move(pixels);
    }

    public bool[] Covers((int Column, int Row)[] pixels)
    {
        bool[] covered = Array.ConvertAll(pixels, pixel => hasFinerGround && onGrid.Contains(pixel.Column, pixel.Row));
        foreach (var (toSeen, seenPixels) in others)
        {
            foreach (var (index, moved) in toSeen.Move(pixels).Index())
            {
                covered[index] |= moved is var (column, row) && seenPixels.Contains(column, row);
            }
        }

        return covered;
    }

    public void Dispose() => others.ForEach(other => other.ToSeen.Dispose());

    /// <summary>All images without georeferencing have the same coordinates, and only their size tells them apart.</summary>
    private static bool MayShareGround(Grid one, Grid other) =>
        one.IsGeoreferenced || other.IsGeoreferenced || one.Bounds == other.Bounds;

    private sealed class GridMapping(Grid from, Grid to, Source source) : IDisposable
    {
        private readonly CrsTransform? transform = CrsTransform.Between(from.Crs, to.Crs, source);
        private readonly Lock oneThread = new();

        /// <summary>Whether a cell of the set is clearly smaller than a pixel of the other grid.</summary>
        public bool MakesCoarser(PixelSet set)
        {
            var (column, row) = set.Pixels.FirstOrDefault();
            double[] x = [column, column + (1 << set.Coarseness)];
            double[] y = [row, row];
            Apply(x, y);
            return double.Hypot(x[1] - x[0], y[1] - y[0]) < 0.9;
        }

        /// <summary>The pixel under each pixel's centre; null where that is off the grid.</summary>
        public (int Column, int Row)?[] Move((int Column, int Row)[] pixels)
        {
            double[] x = Array.ConvertAll(pixels, pixel => pixel.Column + 0.5);
            double[] y = Array.ConvertAll(pixels, pixel => pixel.Row + 0.5);
            Apply(x, y);

            var moved = new (int, int)?[pixels.Length];
            for (int i = 0; i < moved.Length; i++)
            {
                moved[i] = to.Bounds.Contains(x[i], y[i]) ? ((int)x[i], (int)y[i]) : null;
            }

            return moved;
        }

        public void Dispose() => transform?.Dispose();

        private void Apply(double[] x, double[] y)
        {
            from.Transform.Apply(x, y);
            lock (oneThread)
            {
                transform?.Apply(x, y);
            }

            to.Transform.Inverse().Apply(x, y);
        }
    }
}
