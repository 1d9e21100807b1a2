using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Framework.Reporting;

/// <param name="X">These must be in ascending order.</param>
internal sealed record LineChart(IReadOnlyList<double> X, string XTitle, string YTitle)
{
    private const int Height = 340;
    private const int SmallWidth = 420;
    private const int SmallHeight = 240;
    private const int MostMarkers = 40;
    private const int GapInMeanSteps = 5;
    private const byte BandOpacity = 36;

    private static readonly OxyColor MarkColour = OxyColor.FromRgb(0x44, 0x4c, 0x58);

    /// <summary>Upright lines are drawn at these values.</summary>
    public IReadOnlyList<double> Marks { get; init; } = [];

    public bool AsShares { get; init; }

    /// <summary>Shares are drawn on their whole range, however little they vary.</summary>
    public bool FromZeroToAll { get; init; }

    public bool Logarithmic { get; init; }

    /// <summary>Small charts stand side by side, and share one <see cref="ColourKey"/>.</summary>
    public bool IsSmall { get; init; }

    /// <summary>A step much wider than its neighbours, such as a water absorption gap, breaks the lines.</summary>
    public bool HasGaps { get; init; }

    /// <summary>If set, x counts days from it.</summary>
    private DateTime? Origin { get; init; }

    public static LineChart OverTime(FeatureSet series, IEnumerable<int> steps, string yTitle) =>
        new(series.Days.Gather([.. steps]), series.IsDated ? "Date" : "Date, by number", yTitle)
        {
            Origin = series.IsDated ? series.Times[0].Date : null,
        };

    public Chart Draw(params IReadOnlyList<ChartSeries> series)
    {
        var plot = Charts.NewPlot(leftMargin: 70);
        plot.Axes.Add(HorizontalAxis());
        plot.Axes.Add(VerticalAxis());
        foreach (double mark in Marks)
        {
            plot.Annotations.Add(
                new LineAnnotation
                {
                    Type = LineAnnotationType.Vertical,
                    X = mark,
                    Color = MarkColour,
                    LineStyle = LineStyle.Dash,
                }
            );
        }

        // All shaded bands are drawn first, so that none covers a line.
        var stretches = UnbrokenStretches();
        foreach (var one in series.Where(one => one.Spread is not null))
        {
            stretches.ForEach(stretch => plot.Series.Add(ShadedBand(one, stretch)));
        }

        foreach (var one in series)
        {
            stretches.ForEach(stretch => plot.Series.Add(Line(one, stretch)));
        }

        return IsSmall
            ? Charts.Export(plot, SmallHeight, keyed: [], SmallWidth) with
            {
                IsSmall = true,
            }
            : Charts.Export(plot, Height, series.Count > 1 ? series.DistinctBy(one => one.Name) : []);
    }

    private Axis HorizontalAxis()
    {
        var axis = Charts.NewAxis(AxisPosition.Bottom, XTitle, Logarithmic);
        axis.MinimumMajorStep = X.All(double.IsInteger) ? 1 : 0;
        if (Origin is { } origin)
        {
            // Dates need more room than numbers.
            axis.IntervalLength = 100;
            axis.LabelFormatter = days => $"{origin.AddDays(days):yyyy-MM-dd}";
        }
        else if (Logarithmic)
        {
            axis.LabelFormatter = value => $"{value:0.########}";
        }

        return axis;
    }

    private Axis VerticalAxis()
    {
        var axis = Charts.NewAxis(AxisPosition.Left, YTitle);
        if (AsShares)
        {
            // A flat line would otherwise get an axis from 50% to 150%.
            double margin = FromZeroToAll ? 0.01 : 0.0004;
            axis.AbsoluteMinimum = -margin;
            axis.AbsoluteMaximum = 1 + margin;
            axis.MinimumRange = FromZeroToAll ? 1.02 : 0.02;
            axis.StringFormat = "0.#%";
        }

        return axis;
    }

    private AreaSeries ShadedBand(ChartSeries series, List<int> stretch)
    {
        var band = new AreaSeries
        {
            Fill = OxyColor.FromAColor(BandOpacity, Charts.ToOxy(series.Colour)),
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
        };
        foreach (int i in stretch)
        {
            double middle = series.Values[i] ?? double.NaN;
            band.Points.Add(new DataPoint(X[i], middle + series.Spread![i]));
            band.Points2.Add(new DataPoint(X[i], middle - series.Spread[i]));
        }

        return band;
    }

    private LineSeries Line(ChartSeries series, List<int> stretch)
    {
        var colour = Charts.ToOxy(series.Colour);
        var line = new LineSeries
        {
            Color = colour,
            MarkerFill = colour,
            MarkerType = X.Count > MostMarkers && !series.AsDots ? MarkerType.None : MarkerType.Circle,
            MarkerSize = series.AsDots ? 2 : 3,
            LineStyle = series.AsDots ? LineStyle.None : LineStyle.Solid,
        };
        foreach (int i in stretch)
        {
            if (series.Values.ElementAtOrDefault(i) is { } value)
            {
                line.Points.Add(new DataPoint(X[i], value));
            }
        }

        return line;
    }

    /// <summary>The indices of x, split at the gaps.</summary>
    private List<List<int>> UnbrokenStretches()
    {
        bool mayBreak = HasGaps && X.Count > MostMarkers;
        double widestStep = mayBreak ? GapInMeanSteps * (X[^1] - X[0]) / X.Count : double.PositiveInfinity;
        var stretches = new List<List<int>>();
        for (int i = 0; i < X.Count; i++)
        {
            if (i == 0 || X[i] - X[i - 1] > widestStep)
            {
                stretches.Add([]);
            }

            stretches[^1].Add(i);
        }

        return stretches;
    }
}
