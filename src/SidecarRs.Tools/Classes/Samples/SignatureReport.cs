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
        // Indices come first, since they show a season best.
        List<FeatureAxis> profiles =
        [
            .. ProfilesOverTime(features, dates: 1)
                .OrderByDescending(profile => features.Features[profile.Features[0]] is FormulaFeature)
                .Take(MostProfiles),
        ];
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

    /// <summary>Draws each class's curve of some variables, beside its change from each date to the next.</summary>
    public static IEnumerable<Block> CurvesAndChanges(LabelledSamples<int> samples, IEnumerable<string> variables)
    {
        yield return new Heading("Each class's curves, and their differences");
        yield return new Paragraph(
            "Each class's mean, with one standard deviation shaded. The second chart of a pair shows the change since the date before."
        );
        yield return new ColourKey(samples.Legend);

        var (curves, changes) = (
            ProfilesOverTime(samples.Features, dates: 1),
            ProfilesOverTime(samples.Features, dates: 2)
        );
        foreach (string variable in variables)
        {
            foreach (var (profiles, title) in new[] { (curves, variable), (changes, $"Δ{variable}") })
            {
                if (profiles.Find(profile => profile.Chart.YTitle == variable) is { } axis)
                {
                    yield return Draw(
                        axis with
                        {
                            Chart = axis.Chart with { YTitle = title, IsSmall = true },
                        },
                        samples.Set,
                        samples.Legend,
                        chosen: []
                    );
                }
            }
        }
    }

    /// <param name="dates">The features are made of so many successive dates, and stand at the last of them.</param>
    private static List<FeatureAxis> ProfilesOverTime(FeatureSet set, int dates)
    {
        var features = set.Features;
        bool Suits(int[] steps) => steps.Length == dates && steps[^1] - steps[0] == dates - 1;

        var suited = Enumerable.Range(0, set.Count).Where(feature => Suits(features[feature].Steps));
        var profiles = new List<FeatureAxis>();
        foreach (var variable in suited.GroupBy(feature => features[feature].Variable))
        {
            int[] byDate = [.. variable.OrderBy(feature => features[feature].Steps[^1])];
            if (byDate.Length + dates > 2)
            {
                var steps = byDate.Select(feature => features[feature].Steps[^1]);
                profiles.Add(new FeatureAxis(LineChart.OverTime(set, steps, variable.Key), byDate));
            }
        }

        return profiles;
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
