using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Samples;

internal sealed record PairSeparability(string A, string B, double JeffriesMatusita, double TransformedDivergence)
{
    public static PairSeparability[] Of(ClassGaussians gaussians, string[] names, Job job) =>
        Array.ConvertAll(Separability.Pairs(gaussians, job), pair => new PairSeparability(
            names[pair.A],
            names[pair.B],
            pair.JeffriesMatusita,
            pair.TransformedDivergence
        ));
}

internal sealed record BestFeatures(string[] Features, double MeanDivergence, bool Exhaustive);

/// <summary>How well each pair of classes can be told apart.</summary>
internal static class SeparabilityReport
{
    private const int MostBars = 30;
    private const int LongestName = 19;

    // The customary readings of a Jeffries-Matusita distance.
    private const double GoodDistance = 1.9;
    private const double ModerateDistance = 1;

    public static IEnumerable<Block> Blocks(PairSeparability[] hardestFirst, BestFeatures? best)
    {
        yield return new Heading("Pairs of classes, the hardest first");
        var figures = Cell.Numeric("Jeffries-Matusita", "Transformed divergence");
        yield return new TableBlock(["Class", "Class", .. figures, "Separation"], [.. hardestFirst.Select(Cells)]);

        PairSeparability[] shown = [.. hardestFirst.Take(MostBars)];
        var distances = new ChartSeries(
            "Jeffries-Matusita",
            Charts.Blue,
            [.. shown.Select(pair => (double?)pair.JeffriesMatusita)]
        );
        yield return Charts.Bars(
            [.. shown.Select(ShortName)],
            "Jeffries-Matusita distance (0 to 2)",
            asShares: false,
            distances
        );

        if (best is not null)
        {
            string how = best.Exhaustive
                ? "Every combination was tried."
                : "There are too many combinations to try, so bands were added one at a time.";
            yield return new Heading("Best bands");
            yield return new Paragraph(
                $"{string.Join(", ", best.Features)}: a mean transformed divergence of {best.MeanDivergence:0.000}. {how}"
            );
        }
    }

    private static Cell[] Cells(PairSeparability pair)
    {
        var reading = pair.JeffriesMatusita switch
        {
            >= GoodDistance => new Cell("good"),
            >= ModerateDistance => new Cell("moderate"),
            _ => new Cell("poor", Emphasis: Emphasis.Wrong),
        };
        return [pair.A, pair.B, Cell.Number(pair.JeffriesMatusita), Cell.Number(pair.TransformedDivergence), reading];
    }

    private static string ShortName(PairSeparability pair) =>
        TextDirection.Join(Charts.Shorten(pair.A, LongestName), " – ", Charts.Shorten(pair.B, LongestName));
}
