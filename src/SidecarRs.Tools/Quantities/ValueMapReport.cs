using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Quantities;

internal static class ValueMapReport
{
    /// <param name="errors">These are drawn on the map.</param>
    public static IEnumerable<Block> Blocks(
        ValueMapResult map,
        MeasuredQuantity quantity,
        Destination written,
        FitAssessment? errors,
        Job job
    )
    {
        var (low, high) = quantity.Ramp;
        var (png, grid) = ValuePicture.Of(written.AsSource(), low, high, job);
        string caption =
            $"'{quantity.Name}' runs from {Format.Quantity(map.Minimum)} to {Format.Quantity(map.Maximum)}, with a mean of {Format.Quantity(map.Mean)}. "
            + $"{grid.Width:N0} × {grid.Height:N0} pixels, of which {map.NodataPixels:N0} are nodata.";
        yield return new Heading("Map");
        yield return new Picture(png, grid, caption) { Colours = ColourBar.Between(low, high) };
        yield return new Paragraph(map.Summary);
        if (map.UnlikeShare is double unlike)
        {
            yield return new Paragraph(UnlikeShare.Describe(unlike));
        }

        foreach (var block in errors is null ? [] : Errors(errors, grid, png))
        {
            yield return block;
        }
    }

    /// <param name="png">A picture of the grid; or null.</param>
    public static IEnumerable<Block> Errors(FitAssessment fit, Grid grid, byte[]? png)
    {
        var heldOut = fit.HeldOut;
        var centres = fit.TestSamples.Places;
        (double, double) PlaceOf(int row)
        {
            var (x, y) = fit.TestSamples.Grid!.Centre(centres[row].Column, centres[row].Row);
            return grid.PixelPlace(x, y);
        }

        float[] errors = [.. heldOut.Predicted.Zip(heldOut.Observed, (predicted, observed) => predicted - observed)];
        yield return new Heading("Where the errors lie");
        yield return new Paragraph(
            $"Each circle is a held-out plot, and the largest an error of {Format.Quantity(errors.Max(Math.Abs))}. A region of one colour shows something that the features miss."
        );
        yield return ScatterCharts.ErrorsOnMap(grid, Array.ConvertAll(heldOut.Rows, PlaceOf), errors, png);
    }
}
