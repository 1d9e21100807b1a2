using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Selection;

/// <summary>Accuracy by the last date used.</summary>
internal static class SeasonReport
{
    public static IEnumerable<Block> Blocks(
        SeasonCurve curve,
        FeatureSet features,
        string? followedClass,
        string heading = "Accuracy by the last date used"
    )
    {
        if (curve.Points.Length == 0)
        {
            yield break;
        }

        List<ChartSeries> lines = [Line("Overall accuracy", Charts.Blue, point => point.OverallAccuracy)];
        if (followedClass is not null)
        {
            lines.Add(
                Line($"{followedClass}: producer's accuracy", Charts.Orange, point => point.Class?.ProducersAccuracy)
            );
            lines.Add(Line($"{followedClass}: user's accuracy", Charts.Grey, point => point.Class?.UsersAccuracy));
        }

        yield return new Heading(heading);
        yield return new Paragraph(
            "Each point uses all dates up to its own. Where the curve levels off, waiting longer gains little."
        );
        var chart = LineChart.OverTime(features, curve.Steps, "Accuracy") with { AsShares = true };
        yield return chart.Draw([.. lines]);
        var figures = Cell.Numeric([.. lines.Select(line => line.Name)]);
        yield return new TableBlock(["Last date", .. figures], [.. curve.Points.Select(Row)]);

        ChartSeries Line(string name, Colour colour, Func<DateAccuracy, double?> figure) =>
            new(name, colour, [.. curve.Points.Select(figure)]);

        Cell[] Row(DateAccuracy point)
        {
            Cell[] overall = [point.Date, Cell.Share(point.OverallAccuracy, point.Ci95)];
            return point.Class is { } own
                ?
                [
                    .. overall,
                    Cell.Share(own.ProducersAccuracy, own.ProducersCi95),
                    Cell.Share(own.UsersAccuracy, own.UsersCi95),
                ]
                : overall;
        }
    }
}
