using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Framework.Reporting;

internal static class ScatterCharts
{
    private const int Side = 480;
    private const int MostPoints = 1500;
    private const int LeftMargin = 70;
    private const int TopAndBottomMargins = 48;
    private const double LargestMarker = 9;

    private static readonly ChartSeries TooHigh = new("Predicted too high", Colour.FromRgb(0xd7301f), Values: []);
    private static readonly ChartSeries TooLow = new("Predicted too low", Colour.FromRgb(0xffffff), Values: []);

    /// <summary>Draws the points on equal axes, with the line on which the two agree.</summary>
    public static Chart Agreement(float[] x, float[] y, string xTitle, string yTitle)
    {
        var plot = Charts.NewPlot(LeftMargin);
        plot.PlotMargins = new OxyThickness(LeftMargin, 4, Charts.Width - LeftMargin - Side + TopAndBottomMargins, 44);
        var (lowest, highest) = (Math.Min(x.Min(), y.Min()), Math.Max(x.Max(), y.Max()));
        foreach (
            var axis in new[] { Charts.NewAxis(AxisPosition.Bottom, xTitle), Charts.NewAxis(AxisPosition.Left, yTitle) }
        )
        {
            axis.Minimum = lowest - (0.03 * (highest - lowest));
            axis.Maximum = highest + (0.03 * (highest - lowest));
            plot.Axes.Add(axis);
        }

        plot.Annotations.Add(new LineAnnotation { Slope = 1, Color = Charts.ToOxy(Charts.Grey) });
        var points = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = 3,
            MarkerFill = OxyColor.FromAColor(140, Charts.ToOxy(Charts.Blue)),
        };
        points.Points.AddRange(x.Zip(y, (across, up) => new ScatterPoint(across, up)).ToArray().Spread(MostPoints));
        plot.Series.Add(points);
        return Charts.Export(plot, Side, []);
    }

    /// <summary>A circle on each place, with an area in proportion to its error.</summary>
    /// <param name="places">These are in the grid's columns and rows.</param>
    /// <param name="png">A picture of the whole grid to lie under them; or null.</param>
    public static Chart ErrorsOnMap(Grid grid, (double X, double Y)[] places, float[] errors, byte[]? png)
    {
        const int Tallest = 640;

        double scale = Math.Min(Charts.Width / (double)grid.Width, Tallest / (double)grid.Height);
        var (width, height) = (grid.Width * scale, grid.Height * scale);
        string ground = png is null
            ? $"<rect width='{width:0}' height='{height:0}' fill='{Charts.Grey}'/>"
            : $"<image width='{width:0}' height='{height:0}' preserveAspectRatio='none' style='image-rendering:pixelated' href='data:image/png;base64,{Convert.ToBase64String(png)}'/>";

        double largest = Math.Max(float.Epsilon, errors.Max(Math.Abs));
        string Circle((double X, double Y) place, float error)
        {
            double radius = 1 + (LargestMarker * Math.Sqrt(Math.Abs(error) / largest));
            var colour = (error > 0 ? TooHigh : TooLow).Colour;
            return $"<circle cx='{place.X * scale:0.#}' cy='{place.Y * scale:0.#}' r='{radius:0.#}' fill='{colour}' stroke='#222'/>";
        }

        string circles = string.Concat(places.Zip(errors, Circle).ToArray().Spread(MostPoints));
        string svg =
            $"<svg viewBox='0 0 {Charts.Width} {height:0}' width='{Charts.Width}' height='{height:0}'>{ground}{circles}</svg>";
        return new Chart(
            svg,
            [.. new[] { TooHigh, TooLow }.Select(one => new Cell(one.Name, Swatch: $"{one.Colour}"))]
        );
    }
}
