using SidecarRs.Methods.Curves;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Years;

/// <summary>The parts of a chart of one pixel's curve.</summary>
internal static class CurveCharts
{
    public static LineChart For(CurveRun run, int band) =>
        new(Array.ConvertAll(run.Days, Calendar.DecimalYear), "Year", run.Scanner.Names[band]);

    public static ChartSeries Observations(CurveRun run, Curve curve, int band)
    {
        double?[] values = new double?[run.Days.Length];
        for (int observation = 0; observation < curve.Count; observation++)
        {
            values[curve.Step(observation)] = curve[observation][band];
        }

        return new ChartSeries("Clear observations", Charts.Blue, values) { AsDots = true };
    }

    public static string PlaceOf(CurveRun run, (int Column, int Row) pixel)
    {
        var (x, y) = run.Scanner.Grid.Centre(pixel.Column, pixel.Row);
        return $"The pixel at {x:0.#####}, {y:0.#####}";
    }
}
