using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Projections;

public static class GroundSize
{
    /// <summary>Gives the true sides of a grid's middle pixel in metres, or null if its CRS does not tell them.</summary>
    public static (double Across, double Down)? OfMiddlePixel(Grid grid)
    {
        if (grid.Crs is null || !grid.IsGeoreferenced)
        {
            return null;
        }

        try
        {
            var middle = grid.Crop(new Window(grid.Width / 2, grid.Height / 2, 1, 1));
            var step = PixelSteps.ByRow(middle, new Source("input", ""))[0];
            var (across, down) = (double.Hypot(step.XPerX, step.YPerX), double.Hypot(step.XPerY, step.YPerY));
            return double.IsNormal(across * down) ? (across, down) : null;
        }
        catch (InputException)
        {
            // The CRS is not tied to the globe.
            return grid.PixelMetres is double side ? (side, side) : null;
        }
    }
}
