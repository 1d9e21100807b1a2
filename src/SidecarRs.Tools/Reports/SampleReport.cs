using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Reports;

internal static class SampleReport
{
    public static IEnumerable<Block> Blocks(LabelledSamples samples) =>
    [
        new Heading("Samples"),
        new Paragraph($"{Phrase.Count(samples.Set.Count, "sample")} of {Phrase.Count(samples.Features.Count, "feature")}: {Phrase.List(samples.Features.Names, most: 40)}. "
            + $"A group is one {samples.Grouping}."),
        new TableBlock(
            ["Class", .. Cell.Numeric("Code", "Samples", "Groups")],
            [.. samples.Legend.Classes.Zip(ClassSamples.Of(samples), (entry, counts) => new[] { Cell.Of(entry), Cell.Number(entry.Code, "0"), Cell.Count(counts.Samples), Cell.Count(counts.Groups) })]),
        new Heading("Class signatures"),
        new Paragraph("Each class's mean, with one standard deviation shaded. Classes that overlap everywhere will be confused."),
        Signatures(samples),
    ];

    /// <summary>Over wavelength where every feature has its own; otherwise over the features in order.</summary>
    public static Chart Signatures(LabelledSamples samples)
    {
        double?[] wavelengths = [.. samples.Features.Features.Select(feature => feature.Wavelength)];

        // A thermal band would squeeze all the others into a corner.
        bool spectral = wavelengths.All(wavelength => wavelength < 3000) && wavelengths.Distinct().Count() == wavelengths.Length;
        int[] order = [.. Enumerable.Range(0, wavelengths.Length).OrderBy(feature => spectral ? wavelengths[feature] : feature)];
        var series = samples.Legend.Classes.Zip(samples.Set.RowsByClass(), (entry, rows) =>
        {
            var moments = Array.ConvertAll(order, feature => Moments.MeanAndDeviation(samples.Set.Columns[feature].Gather(rows)));
            return new ChartSeries(entry.Name, entry.Colour, [.. moments.Select(one => (double?)one.Mean)]) { Spread = [.. moments.Select(one => one.Deviation)] };
        });
        return Charts.Lines([.. order.Select(feature => spectral ? wavelengths[feature]!.Value : feature + 1)], spectral ? "Wavelength (nm)" : "Feature, in the order listed", "Value", [.. series]);
    }
}
