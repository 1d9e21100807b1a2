using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Preparation.Describing;

/// <summary>The distributions of some bands or columns.</summary>
internal static class Histograms
{
    public const int MostSeries = 13;

    private const int Bins = 40;

    // Series share a chart while their values are of one size: reflectance does not with kelvin.
    private const double LargestRatioInAChart = 20;

    /// <summary>Far apart, whatever the series are called.</summary>
    public static Colour[] Colours(int count) => Palette.For([.. Enumerable.Repeat("", count)]);

    /// <param name="ofHowMany">The number of bands from which these were chosen.</param>
    public static IEnumerable<Block> Blocks((string Name, float[] Values)[] series, int ofHowMany)
    {
        yield return new Heading("Histograms");
        string some = series.Length < ofHowMany ? $"{series.Length} of {ofHowMany:N0} are shown. " : "";
        yield return new Paragraph(
            $"{some}These are the values that the tools use, without the outermost 0.1% at each end."
        );

        var distributions = series
            .Select(one => new Distribution(one.Name, one.Values, new Quantiles(one.Values)))
            .ToList();
        var table = new TableBlock(["Name", .. Cell.Numeric("Missing", "2%", "Median", "98%")]);
        foreach (var (name, values, quantiles) in distributions)
        {
            Cell Quantile(double share) => Cell.Number(quantiles.Count == 0 ? null : quantiles[share], "0.####");
            table.AddRow(
                name,
                Cell.Share(1 - (quantiles.Count / (double)Math.Max(1, values.Length))),
                Quantile(0.02),
                Quantile(0.5),
                Quantile(0.98)
            );
        }

        distributions.RemoveAll(one => one.Quantiles.Count == 0);
        while (distributions.Count > 0)
        {
            double size = distributions[0].Size;
            var alike = distributions.FindAll(one =>
                one.Size <= LargestRatioInAChart * size && size <= LargestRatioInAChart * one.Size
            );
            distributions.RemoveAll(alike.Contains);
            yield return Draw(alike);
        }

        yield return table;
    }

    private static Chart Draw(List<Distribution> distributions)
    {
        double low = distributions.Min(one => one.Low);
        double high = distributions.Max(one => one.High);
        double width = high > low ? (high - low) / Bins : 1;
        double[] Shares(Distribution one)
        {
            double[] shares = new double[Bins];
            foreach (float value in one.Values.Where(value => value >= low && value <= high))
            {
                shares[Math.Min(Bins - 1, (int)((value - low) / width))] += 1.0 / one.Quantiles.Count;
            }

            return shares;
        }

        var colours = Colours(distributions.Count);
        double[] centres = [.. Enumerable.Range(0, Bins).Select(bin => low + ((bin + 0.5) * width))];
        var chart = new LineChart(centres, "Value", "Share") { AsShares = true };
        return chart.Draw([
            .. distributions.Zip(colours, (one, colour) => new ChartSeries(one.Name, colour, Shares(one))),
        ]);
    }

    private sealed record Distribution(string Name, float[] Values, Quantiles Quantiles)
    {
        public double Low => Quantiles[0.001];

        public double High => Quantiles[0.999];

        public double Size => Math.Max(Math.Abs(Low), Math.Abs(High));
    }
}
