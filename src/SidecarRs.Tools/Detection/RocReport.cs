using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Detection;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Detection;

internal static class RocReport
{
    private const int Steps = 200;

    private static readonly double[] EvenRates =
    [
        .. Enumerable.Range(0, Steps + 1).Select(step => step / (double)Steps),
    ];

    public static IEnumerable<Block> Blocks(params (string Name, Colour Colour, Roc Roc)[] curves) =>
        Blocks("ROC curve", curves);

    public static Chart OnEvenAxis((string Name, Colour Colour, Roc Roc)[] curves) =>
        Draw(curves, ChartOver(EvenRates));

    public static Chart Small(string target, (string Name, Colour Colour, Roc Roc)[] curves) =>
        Draw(curves, ChartOver(EvenRates) with { XTitle = $"False-alarm rate for {target}", IsSmall = true });

    public static IEnumerable<Block> Blocks(string heading, (string Name, Colour Colour, Roc Roc)[] curves)
    {
        // The logarithmic axis begins at one false alarm.
        double lowestRate = Math.Min(0.1, 1.0 / curves.Max(curve => curve.Roc.Background));
        double[] logarithmicRates = Array.ConvertAll(EvenRates, share => Math.Pow(lowestRate, 1 - share));

        yield return new Heading(heading);
        yield return OnEvenAxis(curves);
        yield return new Paragraph(
            "The same on a logarithmic axis. For a rare target only its left part matters: at a false-alarm rate of 0.01, most detections are false."
        );
        yield return Draw(curves, ChartOver(logarithmicRates) with { Logarithmic = true });
    }

    private static LineChart ChartOver(double[] falseAlarmRates) =>
        new(falseAlarmRates, "False-alarm rate", "Detection rate") { AsShares = true, FromZeroToAll = true };

    private static Chart Draw((string Name, Colour Colour, Roc Roc)[] curves, LineChart chart)
    {
        var lines = new List<ChartSeries>();
        foreach (var (name, colour, roc) in curves)
        {
            var points = roc.Curve();
            var detectionRates = chart.X.Select(rate => Roc.BestWithin(points, rate)?.DetectionRate ?? 0);
            lines.Add(new ChartSeries(name, colour, detectionRates));
        }

        return chart.Draw(lines);
    }
}
