using System.Security.Cryptography;
using System.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using SidecarRs.Geo.Legends;

namespace SidecarRs.Tools.Framework.Reporting;

/// <param name="Values">There is one value for each category or x. A null is skipped.</param>
internal sealed record ChartSeries(string Name, Colour Colour, IReadOnlyList<double?> Values)
{
    public ChartSeries(string name, Colour colour, IEnumerable<double> values)
        : this(name, colour, Values: [.. values.Cast<double?>()]) { }

    /// <summary>Half the height of a shaded band around the line.</summary>
    public IReadOnlyList<double>? Spread { get; init; }

    /// <summary>The values are single observations, which no line joins.</summary>
    public bool AsDots { get; init; }

    /// <summary>The two ends of a line across each bar.</summary>
    public IReadOnlyList<double[]?> Intervals { get; init; } = [];
}

/// <summary>
/// Charts as inline SVG, measured in pixels. Their keys are HTML, which wraps long names and lays out any script.
/// </summary>
internal static class Charts
{
    public const int Width = 760;

    public static readonly Colour Blue = Colour.FromRgb(0x2166ac);
    public static readonly Colour Orange = Colour.FromRgb(0xee9944);
    public static readonly Colour Grey = Colour.FromRgb(0x99a1ab);

    /// <summary>These colours tell a few lines in one chart apart.</summary>
    public static readonly Colour[] Distinct = [Blue, Orange, Colour.FromRgb(0x44aa99), Colour.FromRgb(0x882255)];

    private const int LongestLabel = 44;
    private const double LetterWidth = 7.2;

    private static readonly OxyColor GridLine = OxyColor.FromRgb(0xe4, 0xe8, 0xed);

    /// <summary>Horizontal bars, the first category on top.</summary>
    /// <param name="asShares">The axis runs to 100%.</param>
    public static Chart Bars(
        IReadOnlyList<string> categories,
        string axisTitle,
        bool asShares,
        params ChartSeries[] series
    )
    {
        string[] labels = [.. categories.Select(category => Shorten(category))];
        var plot = NewPlot(leftMargin: 20 + (LetterWidth * labels.Max(label => label.Length)));

        var names = new CategoryAxis
        {
            Position = AxisPosition.Left,
            StartPosition = 1,
            EndPosition = 0,
            TickStyle = TickStyle.None,
            GapWidth = 0.5,
        };
        names.Labels.AddRange(labels);
        plot.Axes.Add(names);

        var values = NewAxis(AxisPosition.Bottom, axisTitle);
        values.Minimum = Math.Min(0, series.SelectMany(one => one.Values).Min() ?? 0);
        if (asShares)
        {
            values.Maximum = 1;
            values.StringFormat = "0%";
        }

        plot.Axes.Add(values);
        foreach (var one in series)
        {
            var bars = new BarSeries { FillColor = ToOxy(one.Colour) };
            bars.Items.AddRange(one.Values.Select((value, category) => new BarItem(value ?? 0, category)));
            plot.Series.Add(bars);
        }

        // The bars of a category share what its gap leaves of one unit.
        double thickness = 1 / (1 + names.GapWidth) / series.Length;
        foreach (var (index, one) in series.Index())
        {
            foreach (var (category, interval) in one.Intervals.Index().Where(entry => entry.Item is not null))
            {
                double place = category + (thickness * (index - ((series.Length - 1) / 2.0)));
                DataPoint[] ends = [new(interval![0], place), new(interval[1], place)];
                plot.Series.Add(
                    new LineSeries
                    {
                        ItemsSource = ends,
                        Color = OxyColors.Black,
                        StrokeThickness = 1.5,
                    }
                );
            }
        }

        int categoryHeight = 8 + (12 * series.Length);
        return Export(plot, height: 60 + (labels.Length * categoryHeight), series.Length > 1 ? series : []);
    }

    // The exporter cannot measure text as a browser will draw it, so the margins are ours.
    internal static PlotModel NewPlot(double leftMargin) =>
        new()
        {
            DefaultFont = "sans-serif",
            PlotMargins = new OxyThickness(leftMargin, 4, 20, 44),
            Padding = new OxyThickness(2),
            PlotAreaBorderColor = GridLine,
        };

    internal static Axis NewAxis(AxisPosition position, string title, bool logarithmic = false)
    {
        Axis axis = logarithmic ? new LogarithmicAxis() : new LinearAxis();
        axis.Position = position;
        axis.Title = Shorten(title);
        axis.AxisTitleDistance = position == AxisPosition.Left ? 20 : 10;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = GridLine;
        axis.MinorTickSize = 0;
        axis.MinimumPadding = 0.03;
        axis.MaximumPadding = 0.03;
        return axis;
    }

    /// <param name="keyed">The series to explain below the chart.</param>
    internal static Chart Export(PlotModel plot, int height, IEnumerable<ChartSeries> keyed, int width = Width)
    {
        const string Tag = "<svg";
        string exported = SvgExporter.ExportToString(plot, width, height, isDocument: false);

        // A view box lets the chart shrink with the page.
        string afterTag = exported[(exported.IndexOf(Tag, StringComparison.Ordinal) + Tag.Length)..];
        string svg = $"{Tag} viewBox=\"0 0 {width} {height}\"{afterTag}";

        // The names of clip paths must be unique among a page's charts.
        string suffix = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(exported)), 0, 4);
        svg = svg.Replace("id=\"clipPath", $"id=\"clip{suffix}");
        svg = svg.Replace("\"url(#clipPath", $"\"url(#clip{suffix}");
        return new Chart(svg, [.. keyed.Select(one => new Cell(one.Name, Swatch: one.Colour.ToString()))]);
    }

    /// <summary>Shortens a label in the middle, since long names often differ only at their ends.</summary>
    internal static string Shorten(string label, int longest = LongestLabel)
    {
        Rune[] letters = [.. label.EnumerateRunes()];
        if (letters.Length <= longest)
        {
            return Phrase.Printable(label);
        }

        string start = string.Concat(letters.Take(longest / 2));
        string end = string.Concat(letters.TakeLast((longest - 1) / 2));
        return Phrase.Printable($"{start}…{end}");
    }

    internal static OxyColor ToOxy(Colour colour) => OxyColor.FromRgb(colour.Red, colour.Green, colour.Blue);
}
