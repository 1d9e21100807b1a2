using System.Xml.Linq;
using SidecarRs.Geo.Legends;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Change;

/// <summary>A Sankey diagram from the earlier classes to the later ones, which OxyPlot lacks. Lengths are in pixels.</summary>
internal static class FlowChart
{
    private const double Left = 170;
    private const double Right = Charts.Width - Left;
    private const double Middle = Charts.Width / 2.0;
    private const double BarWidth = 14;
    private const double BarGap = 16;
    private const double LabelGap = 6;
    private const double HeightOfAllBars = 320;
    private const int LongestName = 22;

    /// <param name="colourOf">This gives a transition's colour on the map.</param>
    public static Chart Draw(Transitions change, Func<int, Colour> colourOf)
    {
        var classes = change.Classes.Classes;
        double[] before = [.. change.Balances.Select(balance => balance.Before)];
        double[] after = [.. change.Balances.Select(balance => balance.After)];
        double scale = HeightOfAllBars / before.Sum();

        // These say where the next band leaves each bar on the left, and arrives at each on the right.
        double[] leaving = BarTops(before, scale);
        double[] arriving = BarTops(after, scale);

        string viewBox = $"0 0 {Charts.Width} {HeightOfAllBars + (BarGap * classes.Count)}";
        var svg = Shape("svg", ("viewBox", viewBox), ("width", Charts.Width));
        foreach (var (label, entry) in classes.Index())
        {
            svg.Add(LabelledBar(entry, leaving[label], scale * before[label], onLeft: true));
            svg.Add(LabelledBar(entry, arriving[label], scale * after[label], onLeft: false));
        }

        foreach (int transition in change.Occurring)
        {
            var (from, to) = Math.DivRem(transition, classes.Count);
            double height = scale * change.Amount(from, to);
            string outline = BandOutline(leaving[from], arriving[to], height);
            svg.Add(Shape("path", ("d", outline), ("fill", colourOf(transition).ToString())));
            leaving[from] += height;
            arriving[to] += height;
        }

        return new Chart(svg.ToString(), Key: []);
    }

    private static double[] BarTops(double[] amounts, double scale) =>
        [.. amounts.Select((_, label) => (BarGap * (label + 0.5)) + (scale * amounts[..label].Sum()))];

    private static XElement[] LabelledBar(LegendClass entry, double top, double height, bool onLeft)
    {
        double x = onLeft ? Left - BarWidth : Right;
        var bar = Shape(
            "rect",
            ("x", x),
            ("y", top),
            ("width", BarWidth),
            ("height", height),
            ("fill", entry.Colour.ToString())
        );

        double textX = onLeft ? x - LabelGap : x + BarWidth + LabelGap;
        double baseline = top + (height / 2) + 4;
        var text = Shape(
            "text",
            ("x", textX),
            ("y", baseline),
            ("text-anchor", onLeft ? "end" : "start"),
            ("font-size", 12)
        );
        text.Add(Charts.Shorten(entry.Name, LongestName));
        return [bar, text];
    }

    private static string BandOutline(double leftTop, double rightTop, double height)
    {
        double leftBottom = leftTop + height;
        double rightBottom = rightTop + height;
        string upperEdge =
            $"M{Left},{leftTop:0.##} C{Middle},{leftTop:0.##} {Middle},{rightTop:0.##} {Right},{rightTop:0.##}";
        string lowerEdge = $"C{Middle},{rightBottom:0.##} {Middle},{leftBottom:0.##} {Left},{leftBottom:0.##}";
        return $"{upperEdge} v{height:0.##} {lowerEdge} Z";
    }

    private static XElement Shape(string name, params (string Name, object Value)[] attributes) =>
        new(name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));
}
