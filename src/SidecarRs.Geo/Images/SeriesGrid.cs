using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;

namespace SidecarRs.Geo.Images;

/// <summary>Chooses the grid on which several images are read, and says what that loses.</summary>
internal static class SeriesGrid
{
    // Pixels whose sides differ by less than this ratio count as alike.
    private const double OtherPixelSize = 1.45;

    private const double NearlyAll = 0.95;

    /// <summary>An image sets the grid for the layers beside it. Among layers, or among the parts of a date, the finest does.</summary>
    public static Grid Of(IReadOnlyList<InputImage> images, ImageReading reading)
    {
        if (reading.IsForStacking)
        {
            // The bands of one scene may differ in resolution.
            return Grid.Finest([.. images.Select(image => image.Grid)]);
        }

        var first = images[0];
        if (first.Role == ImageRole.Dates)
        {
            return first.Grid;
        }

        // The order in which the files are given must play no part.
        InputImage[] peers = [.. images.Where(image => image.Role == first.Role)];
        double finest = peers.Min(image => image.Grid.RoughPixelSide);
        var fine = peers.Where(image => image.Grid.RoughPixelSide <= OtherPixelSize * finest);
        var smallestFirst = fine.OrderBy(image => (long)image.Grid.Width * image.Grid.Height);
        return smallestFirst.ThenBy(image => image.FileName, StringComparer.Ordinal).First().Grid;
    }

    public static void WarnOfLosses(IReadOnlyList<InputImage> images, Grid grid, Job job)
    {
        string onGrid = images.FirstOrDefault(image => image.Grid == grid)?.Source.Name ?? images[0].Source.Name;
        var others = images.Where(image => image.Grid != grid && image.Grid.IsGeoreferenced && grid.IsGeoreferenced);
        foreach (var image in others)
        {
            double ratio = grid.RoughPixelSide / image.Grid.RoughPixelSide;
            if (ratio > OtherPixelSize)
            {
                job.Guess(
                    $"'{image.Source.Name}' was thinned to the grid of '{onGrid}', whose pixels are {ratio:0.#} times as wide: each takes the value under its centre. "
                        + "To keep the detail, give the finest image first, or join the files with 'stack'."
                );
            }

            var covered = grid.FootprintOn(image.Grid, image.Source);
            var inside = covered.Intersect(image.Grid.Bounds);
            double share = inside.IsEmpty ? 0 : (double)inside.Width * inside.Height / covered.Width / covered.Height;
            if (share is > 0 and < NearlyAll)
            {
                job.Warn(
                    $"'{image.Source.Name}' covers only about {share:0%} of '{onGrid}', so whatever needs it is missing in the rest."
                );
            }
        }

        if (grid.RoughPixelSide < images[0].Grid.RoughPixelSide)
        {
            job.Assume($"All files were laid on the grid of '{onGrid}', which is the finest.");
        }
    }
}
