using SidecarRs.Geo.Samples;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Automatic;

/// <summary>The parts of a report that only an automatic map has.</summary>
internal static class AutoReport
{
    public const string LookAtBorders =
        "Samples inside fields cannot show how well borders, roads and rivers are mapped, so look at those over the image.";

    public static IEnumerable<Block> Summary(ForestBaseline? baseline, MapAccuracy? forTheMap, string withoutAccuracy)
    {
        yield return new Heading("How good is this map?");
        if (baseline is null)
        {
            yield return new Paragraph(withoutAccuracy);
            yield break;
        }

        var own = baseline.Own.ToResult();
        var forest = baseline.Forest.ToResult();
        string caveat = own.Independent == false ? ", not independent" : "";
        string tested = own.WeightedByDesign ? "by area" : "on the samples";
        List<Figure> figures =
        [
            Figure.Of($"This map, {tested}{caveat}", own.OverallAccuracy, own.Ci95),
            Figure.Of($"A plain random forest, {tested}{caveat}", forest.OverallAccuracy, forest.Ci95),
        ];
        if (forTheMap is not null && !own.WeightedByDesign)
        {
            figures.Add(
                Figure.Of(
                    $"This map, estimated over its whole area{caveat}",
                    forTheMap.OverallAccuracy,
                    forTheMap.Interval
                )
            );
        }

        yield return new Figures([.. figures]);
        yield return new Paragraph($"{baseline.Conclusion} {LookAtBorders}");
    }

    public static IEnumerable<Block> Advice(SampleAdvice[] advice, LabelledSamples<int> samples)
    {
        yield return new Heading("Where more samples would help");
        if (advice.Length == 0)
        {
            yield return new Paragraph(
                "No class stands out. More small patches in new places would narrow the intervals."
            );
            yield break;
        }

        var table = new TableBlock(["Class", "Why"]);
        foreach (var one in advice)
        {
            table.AddRow(Cell.Of(samples.Legend.Classes.First(entry => entry.Code == one.Code)), one.Reason);
        }

        yield return table;
    }

    public static IEnumerable<Block> Recipe(AutoSettings recipe) =>
        [new Heading("What was done"), .. recipe.Steps.Select((step, index) => new Paragraph($"{index + 1}. {step}"))];
}
