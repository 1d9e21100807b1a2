using SidecarRs.Geo.Samples;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Samples;

internal static class SampleReport
{
    /// <param name="chosen">Features to mark on the signatures.</param>
    public static IEnumerable<Block> Blocks(LabelledSamples<int> samples, int[]? chosen = null) =>
        [.. Counts(samples), .. SignatureReport.Blocks(samples, chosen ?? [])];

    public static IEnumerable<Block> Counts(LabelledSamples<int> samples)
    {
        string size =
            $"{Phrase.Count(samples.Set.Count, "sample")} of {Phrase.Count(samples.Features.Count, "feature")}";
        string names = Phrase.List(samples.Features.Names, most: 40);
        var summary = new Paragraph($"{size}: {names}. A group is one {samples.GroupedBy.Noun}.");

        var table = new TableBlock(["Class", .. Cell.Numeric("Code", "Samples", "Groups")]);
        foreach (var (entry, counts) in samples.Legend.Classes.Zip(ClassSamples.Of(samples)))
        {
            table.AddRow(
                Cell.Of(entry),
                Cell.Number(entry.Code, "0"),
                Cell.Count(counts.Samples),
                Cell.Count(counts.Groups)
            );
        }

        return [new Heading("Samples"), summary, table];
    }
}
