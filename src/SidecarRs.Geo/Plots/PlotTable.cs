using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Independence;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Regression;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.Plots;

/// <summary>Measurements as a table: one a row, with a column per feature.</summary>
public static class PlotTable
{
    // No image foretells a measurement as closely as this.
    private const double CorrelationOfACopy = 0.999;

    /// <param name="columns">Names or patterns; none for every numeric column that is not an id or a coordinate.</param>
    /// <param name="wanted">The features to compute from the columns; null for the columns themselves.</param>
    public static MeasuredSamples Read(PlotSource plots, IReadOnlyList<string> columns, FeatureSet? wanted, Job job)
    {
        var source = plots.Source;
        var table = Table.Read(source, job);
        string[][] Cells(int[] some) => [.. table.Rows.Select(row => row.Gather(some))];
        string[][] Columns(int[] some) => [.. some.Select(column => table.Rows.Select(row => row[column]).ToArray())];

        int[] fields = PlotAttributes.FieldsOf(plots, table.Columns, Columns, job);
        string name = table.Columns[fields[0]];
        long[] ids = [.. Enumerable.Range(1, table.Rows.Count).Select(row => (long)row)];
        var attributes = PlotAttributes.Read(plots, name, Cells(fields), ids, table.PrefersDecimalComma, job);
        int[] noFeatures = [TableFeatures.NoClass, .. fields];
        var (features, values) = TableFeatures.Compute(table, columns, noFeatures, wanted, plots.Fill, job);
        if (features.Names.Contains(name) || features.NeededBands.Any(band => band.Name == name))
        {
            throw new InputException(
                wanted is null ? "columns" : "features",
                $"'{name}' is the value field; a model must not be given the answer, so leave it out."
            );
        }

        int[] usable = UsableRows(values, attributes.Values, source, job);
        int[] declared = SampleAttributes.NumberGroups(attributes.GroupKeys);
        var all = new ValueSet(values, attributes.Values, declared).WithRows(usable);
        int[] groups = WithEqualRowsJoined(all);
        all = all with { Groups = groups, Pieces = groups };
        WarnOfCopies(all, features, name, job);

        var grouping =
            plots.GroupFields.Count > 0
                ? SampleGrouping.ByFields(plots.GroupFields)
                : new SampleGrouping(GroupUnit.Row);
        var samples = new MeasuredSamples(source, name, all, features, grouping, ids.Gather(usable))
        {
            AsSeen = new SeenSamples([], SeenRows.Of(all.Columns, groups)),
        };
        return samples.WithRows(MeasuredSamples.Draw(all.Count, plots, job));
    }

    private static int[] UsableRows(float[][] columns, float[] values, Source source, Job job)
    {
        int[] usable = SampleSet.CompleteRows([values, .. columns]);
        if (usable.Length == 0)
        {
            throw source.Fault($"every row of '{source.Name}' has a missing value; choose columns that are filled in.");
        }

        int incomplete = values.Count(float.IsFinite) - usable.Length;
        if (incomplete > 0)
        {
            job.Warn($"Left out of '{source.Name}': {Phrase.Count(incomplete, "row")} with missing values.");
        }

        return usable;
    }

    /// <summary>Rows that are equal in every feature come from one pixel.</summary>
    private static int[] WithEqualRowsJoined(ValueSet set)
    {
        var spectra = Enumerable.Range(0, set.Count).Select(row => string.Join(' ', set.Columns.Select(x => x[row])));
        return Clumps.Join(set.Groups, Numbering.InOrderOfAppearance(spectra));
    }

    private static void WarnOfCopies(ValueSet set, FeatureSet features, string name, Job job)
    {
        bool IsCopy(float[] column) => Math.Abs(Line.Of(column, set.Values).Correlation) > CorrelationOfACopy;

        string[] copies = [.. features.Names.Where((_, feature) => IsCopy(set.Columns[feature]))];
        if (copies.Length > 0)
        {
            job.WarnFirst(
                $"{Phrase.Quoted(copies)} follows '{name}' exactly. If it is the same measurement in another unit, the fit means nothing; name the features in 'columns'."
            );
        }
    }
}
