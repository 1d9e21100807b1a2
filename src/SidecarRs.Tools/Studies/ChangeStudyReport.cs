using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Studies;

/// <summary>The parts of study C's report that are its own.</summary>
internal sealed class ChangeStudyReport(ChangeTable table)
{
    private const string Kappa = "0.00";

    private static readonly string[] MapNames = ["Earlier map", "Later map", "From-to map"];

    public IEnumerable<Block> Tables() =>
        [
            .. Kappas(),
            .. OverallAccuracies(),
            .. table.Differences?.Blocks("from-to map's overall accuracy") ?? [],
            .. Change(),
            .. Searches(),
        ];

    /// <param name="mapped">These are the two maps of the row that made the from-to map.</param>
    public IEnumerable<Block> Maps((RowMap Before, RowMap After) mapped, Destination scratch, Job job)
    {
        yield return new Heading("Both dates' maps of each row");
        yield return new Paragraph("Below each map stands its overall accuracy.");
        yield return new ColourKey([
            .. mapped.Before.Legend.Classes.Concat(mapped.After.Legend.Classes).Select(Cell.Of).Distinct(),
        ]);
        foreach (var (index, pair) in table.Pairs.Index())
        {
            RowMap Shown(AssessedMethod row, string date) =>
                RowMap.Make(
                    row,
                    scratch.Scratch($"{date} {index}.tif"),
                    isOnlyShown: true,
                    job.Step(index, table.Pairs.Length).ProgressOnly()
                );

            var (before, after) = ReferenceEquals(pair, table.Mapped)
                ? mapped
                : (Shown(pair.Before, "earlier"), Shown(pair.After, "later"));
            yield return new Paragraph(pair.Row.Name);
            foreach (var picture in RowMap.Pictures([(before, "Earlier"), (after, "Later")], job))
            {
                yield return picture;
            }
        }
    }

    private static Cell KappaOf(AccuracyResult? accuracy) => Cell.Share(accuracy?.Kappa, accuracy?.KappaCi95, Kappa);

    private static Cell OverallOf(AccuracyResult? accuracy) => Cell.Share(accuracy?.OverallAccuracy, accuracy?.Ci95);

    private IEnumerable<Block> Kappas()
    {
        var mapped = table.Mapped.Row;
        yield return new Heading("Kappa of each date and of the from-to map");
        if (mapped.FromTo is { } headline)
        {
            yield return new Figures(
                Figure.Of("Kappa of the from-to map", headline.Kappa, headline.KappaCi95, Kappa),
                Figure.Of("Its overall accuracy", headline.OverallAccuracy, headline.Ci95)
            );
        }

        string why = table.IsBestMapped
            ? "It has the highest kappa. Since it was picked from several, its figures are slightly too high."
            : "You chose it.";
        yield return new Paragraph($"The row in bold, '{mapped.Name}', made the maps. {why}");
        yield return new Paragraph(
            $"{table.Mapped.FromTo?.Method ?? mapped.Before.Accuracy.Method} No search had seen the test samples. In brackets are the 95% intervals."
        );
        yield return TableOf(["Number, earlier", "Number, later", .. MapNames], row =>
            [
                Cell.Count(row.Before.FeatureCount),
                Cell.Count(row.After.FeatureCount),
                KappaOf(row.Before.Accuracy),
                KappaOf(row.After.Accuracy),
                KappaOf(row.FromTo),
            ]
        );
    }

    private Block[] OverallAccuracies() =>
        [
            new Heading("Overall accuracy of each date and of the from-to map"),
            TableOf(MapNames, row =>
                [OverallOf(row.Before.Accuracy), OverallOf(row.After.Accuracy), OverallOf(row.FromTo)]
            ),
        ];

    private Block[] Change()
    {
        if (table.Mapped is not { FromTo: { } assessment, Row.FromTo: { } accuracy })
        {
            return [];
        }

        return
        [
            new Heading("Change or no change"),
            new Paragraph(
                "Ground that stayed as it was counts in the figures above, and can hide how badly change is mapped. These figures are of the changed places alone."
            ),
            TableOf(["Share of the real change that was found", "Share of the mapped change that is real"], row =>
                [
                    Cell.Share(row.Changed?.ProducersAccuracy, row.Changed?.ProducersCi95),
                    Cell.Share(row.Changed?.UsersAccuracy, row.Changed?.UsersCi95),
                ]
            ),
            .. AccuracyReport.Matrix(assessment, "Error matrix of the from-to map", withErrors: false),
            new Heading("Accuracy of each transition"),
            AccuracyReport.ClassTable(accuracy, "Transition"),
        ];
    }

    private List<Block> Searches()
    {
        static Block[] Chosen(ChangeRow row) =>
            [
                new Paragraph($"Earlier image: {string.Join(", ", row.Before.Selected!)}."),
                new Paragraph($"Later image: {string.Join(", ", row.After.Selected!)}."),
            ];

        List<Block> blocks = [];
        if (table.PairCalled(ChangeDate.DistanceRow) is { } byDistance)
        {
            blocks.Add(new Heading("Features that the Jeffries-Matusita distance chose"));
            blocks.Add(
                new Figures(
                    new("Threshold, earlier", $"{table.Thresholds![0]:0.00}"),
                    new("Threshold, later", $"{table.Thresholds[1]:0.00}")
                )
            );
            blocks.AddRange(Chosen(byDistance.Row));
        }

        if (table.PairCalled(ChangeDate.GeneticRow) is { } genetic)
        {
            blocks.AddRange([new Heading("Features that the genetic algorithm chose"), .. Chosen(genetic.Row)]);
            blocks.AddRange(
                SearchReport.Courses(
                    "Convergence of the genetic algorithm",
                    "Generation",
                    [
                        ("Earlier image", genetic.Before.Model!.Selection!.Runs[0]),
                        ("Later image", genetic.After.Model!.Selection!.Runs[0]),
                    ]
                )
            );
        }

        return blocks;
    }

    private TableBlock TableOf(string[] headings, Func<ChangeRow, Cell[]> figuresOf)
    {
        var block = new TableBlock(["Features", .. Cell.Numeric(headings)]);
        foreach (var pair in table.Pairs)
        {
            Cell[] cells = [pair.Row.Name, .. figuresOf(pair.Row)];
            block.AddRow(ReferenceEquals(pair, table.Mapped) ? Cell.InBold(cells) : cells);
        }

        return block;
    }
}
