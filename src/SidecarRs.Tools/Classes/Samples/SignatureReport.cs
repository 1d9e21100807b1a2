using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Samples;

/// <summary>Each class's values over wavelength, over time, or else over the features in order.</summary>
internal static class SignatureReport
{
    private const int MostProfiles = 6;

    /// <param name="chosen">Features to mark.</param>
    public static IEnumerable<Block> Blocks(LabelledSamples<int> samples, int[] chosen) =>
        Blocks(samples.Set, samples.Features, samples.Legend, chosen);

    public static IEnumerable<Block> Blocks(SampleSet<int> set, FeatureSet features, Legend legend, int[] chosen)
    {
        var profiles = ProfilesOverTime(features);
        string marks = chosen.Length > 0 ? " Dashed lines mark what was chosen." : "";
        yield return new Heading(profiles.Count > 0 ? "Class profiles over time" : "Class signatures");
        yield return new Paragraph(
            $"Each class's mean, with one standard deviation shaded. Classes that overlap everywhere will be confused.{marks}"
        );

        foreach (var axis in profiles.Count > 0 ? profiles : [Signature(features)])
        {
            yield return Draw(axis, set, legend, chosen);
        }
    }

    private static List<FeatureAxis> ProfilesOverTime(FeatureSet set)
    {
        var features = set.Features;
        var ofOneDate = Enumerable.Range(0, set.Count).Where(feature => features[feature].Steps.Length == 1);
        var profiles = new List<FeatureAxis>();
        foreach (var variable in ofOneDate.GroupBy(feature => features[feature].Variable))
        {
            int[] byDate = [.. variable.OrderBy(feature => features[feature].Steps[0])];
            if (byDate.Length > 1)
            {
                var steps = byDate.Select(feature => features[feature].Steps[0]);
                profiles.Add(new FeatureAxis(LineChart.OverTime(set, steps, variable.Key), byDate));
            }
        }

        // Indices come first, since they show a season best.
        return
        [
            .. profiles
                .OrderByDescending(profile => features[profile.Features[0]] is FormulaFeature)
                .Take(MostProfiles),
        ];
    }

    private static FeatureAxis Signature(FeatureSet set)
    {
        int[] all = [.. Enumerable.Range(0, set.Count)];
        double[] wavelengths = [.. set.Features.Select(feature => feature.Wavelength ?? double.NaN)];

        // A thermal band would squeeze all the others into a corner.
        var reflective = all.Where(feature => wavelengths[feature] < Sensor.ThermalFrom);
        int[] spectrum =
        [
            .. reflective.OrderBy(feature => wavelengths[feature]).DistinctBy(feature => wavelengths[feature]),
        ];
        if (spectrum.Length > 1)
        {
            var overWavelength = new LineChart(wavelengths.Gather(spectrum), "Wavelength (nm)", "Value")
            {
                HasGaps = true,
            };
            return new FeatureAxis(overWavelength, spectrum);
        }

        var inOrder = new LineChart([.. all.Select(feature => feature + 1.0)], "Feature, in the order listed", "Value");
        return new FeatureAxis(inOrder, all);
    }

    private static Chart Draw(FeatureAxis axis, SampleSet<int> set, Legend legend, int[] chosen)
    {
        float[][] columns = set.Columns.Gather(axis.Features);
        var lines = new List<ChartSeries>();
        foreach (var (entry, rows) in legend.Classes.Zip(set.RowsByClass()).Where(one => one.Second.Length > 0))
        {
            var moments = Array.ConvertAll(columns, column => Moments.MeanAndDeviation(column.Gather(rows)));
            double[] deviations = [.. moments.Select(one => one.Deviation)];
            lines.Add(
                new ChartSeries(entry.Name, entry.Colour, moments.Select(one => one.Mean)) { Spread = deviations }
            );
        }

        double[] marks = [.. axis.Chart.X.Where((_, index) => chosen.Contains(axis.Features[index]))];
        return (axis.Chart with { Marks = marks }).Draw(lines);
    }

    /// <summary>An empty chart, and the feature that stands at each of its x.</summary>
    private sealed record FeatureAxis(LineChart Chart, int[] Features);
}
