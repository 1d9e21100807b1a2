using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Images;

/// <summary>Chooses the grid on which several images are read, and says what that loses.</summary>
internal static class SeriesGrid
{
    // Pixels whose sides differ by less than this ratio count as alike.
    private const double OtherPixelSize = 1.45;

    private const double NearlyAll = 0.95;
    private const double MuchOfADate = 0.8;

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
            // Features of an earlier format go on meaning the first image's ground.
            bool mayGrow = reading.Inference == ValueInference.Full && reading.Rules.HasFlag(ReadingRules.Layers);
            return mayGrow ? OverAllDates([.. images.Where(image => image.Role != ImageRole.Layer)]) : first.Grid;
        }

        // The order in which the files are given must play no part.
        InputImage[] peers = [.. images.Where(image => image.Role == first.Role)];
        double finest = peers.Min(image => image.Grid.RoughPixelSide);
        var fine = peers.Where(image => image.Grid.RoughPixelSide <= OtherPixelSize * finest);
        var smallestFirst = fine.OrderBy(image => (long)image.Grid.Width * image.Grid.Height);
        return smallestFirst.ThenBy(image => image.FileName, StringComparer.Ordinal).First().Grid;
    }

    public static void WarnOfLosses(IReadOnlyList<InputImage> images, Grid grid, ImageReading reading, Job job)
    {
        if (reading.KeepsImagesApart || reading.ChoosesItsOwnGrid)
        {
            return;
        }

        bool hasGrown = images[0].Role == ImageRole.Dates && !reading.IsForStacking && grid != images[0].Grid;
        if (hasGrown)
        {
            string rest =
                reading.Gaps == GapHandling.None
                    ? " Whatever needs a date is missing beyond it; 'composite' fills such gaps."
                    : "";
            job.Guess(
                $"The dates cover different ground, so the result covers all of it, and not only '{images[0].Source.Name}'.{rest}"
            );
        }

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
            double used = AreaOf(inside) / AreaOf(image.Grid.Bounds);
            if (image.Role == ImageRole.Dates && !reading.IsForStacking && used is > 0 and < MuchOfADate)
            {
                job.Guess(
                    $"Only about {used:0%} of '{image.Source.Name}' lies on '{onGrid}', and the rest was not used. To map all of the ground, run 'composite' first."
                );
            }

            if (share is > 0 and < NearlyAll && !(hasGrown && image.Role != ImageRole.Layer))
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

    private static double AreaOf(Window window) => (double)window.Width * window.Height;

    /// <summary>
    /// Extends the first date's grid over all dates that are connected with it. A first date that lies within all the others
    /// was clipped to the ground of interest, and keeps its grid.
    /// </summary>
    private static Grid OverAllDates(InputImage[] dates)
    {
        var first = dates[0].Grid;
        var placed = dates.Where(date =>
            first.IsGeoreferenced && date.Grid.IsGeoreferenced && (date.Grid.Crs is null) == (first.Crs is null)
        );
        var places = placed.Select(date => date.Grid.FootprintOn(first, date.Source)).ToList();
        if (places.All(place => AreaOf(place.Intersect(first.Bounds)) >= NearlyAll * AreaOf(first.Bounds)))
        {
            return first;
        }

        var whole = first.Bounds;
        while (places.FindIndex(place => !place.Intersect(whole).IsEmpty) is >= 0 and var next)
        {
            whole = whole.Union(places[next]);
            places.RemoveAt(next);
        }

        return whole == first.Bounds ? first : first.Crop(whole);
    }
}
