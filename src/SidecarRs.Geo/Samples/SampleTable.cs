using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Independence;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Geo.Samples;

/// <summary>Samples as a table: one a row, with a column per feature.</summary>
public static class SampleTable
{
    private const string ClassColumn = "class";
    private const string GroupColumn = "group";

    /// <summary>What <see cref="Write"/> puts before the features.</summary>
    private static readonly string[] LeadingColumns = [ClassColumn, "class_id", GroupColumn, "feature_id", "x", "y"];

    /// <param name="columns">
    /// Names, or patterns with *; none for every numeric column that is not an id or a coordinate.
    /// </param>
    /// <param name="wanted">The features to compute from the columns; null for the columns themselves.</param>
    public static LabelledSamples Read(SampleSource samples, IReadOnlyList<string> columns, FeatureSet? wanted, Job job)
    {
        var table = Table.Read(samples.Source, job);
        bool areOurs = table.Columns.AsSpan().StartsWith(LeadingColumns);
        if (areOurs)
        {
            samples = WithOurColumnsAsDefaults(samples);
        }

        string[][] Columns(int[] some) =>
            Array.ConvertAll(some, column => table.Texts([column]).Select(row => row[0]).ToArray());

        samples = ClassFieldFinder.Settle(samples, table.Columns, Columns, job);
        int[] attributes = SampleAttributes.FieldsOf(samples, table.Columns);
        var (features, values) = TableFeatures.Compute(table, columns, attributes, wanted, samples.Fill, job);
        var (labels, groupKeys) = SampleAttributes.Read(samples, table.Texts(attributes), job);

        int[] usable = UsableRows(values, labels, samples.Source, job);
        int[] drawn = Thinning.Draw(samples, labels.OfRow.Gather(usable), labels.Legend, job);
        int[] rows = usable.Gather(drawn);

        int[] groups = SampleAttributes.NumberGroups(groupKeys);
        var all = new SampleSet(values, labels.OfRow, groups, labels.Legend.Names);
        var set = all.WithRows(rows);
        var places = RowPlaces.Of(table, areOurs ? ("x", "y") : null);
        var beforeThinning = rows.Length < usable.Length ? all.WithRows(usable) : null;
        var grouping = SampleGrouping.ByFieldsOr(GroupUnit.Row, samples);
        var read = new LabelledSamples(samples.Source, set, labels.Legend, features, grouping, Pixels: [])
        {
            Fingerprint = SamplePixels.FingerprintOf(labels.OfRow),
            Ids = rows,
            RowPlaces = places,
            Labelled = places is var (grid, ofRow) ? Ground.Remember(grid, new PixelSet(ofRow.Gather(usable))) : null,
            BeforeThinning = beforeThinning is null ? null : (beforeThinning.Columns, beforeThinning.Groups),
        };
        return read.WithoutEmptyClasses(job);
    }

    public static void Write(LabelledSamples samples, Grid grid, Destination destination, Job job)
    {
        var featureColumns = samples.Features.Names.Select(name => FieldNames.Unused(name, LeadingColumns));
        Table.Write(destination, [.. LeadingColumns, .. featureColumns], Rows(samples, grid, job));
    }

    /// <summary>A table from extract-samples keeps its classes and groups without being told.</summary>
    private static SampleSource WithOurColumnsAsDefaults(SampleSource samples)
    {
        if (samples.ClassField.Name is null)
        {
            samples = samples with { ClassField = samples.ClassField with { Name = ClassColumn } };
        }

        if (samples.GroupFields.Count == 0)
        {
            samples = samples with { GroupFields = [new Field("group-field", GroupColumn)] };
        }

        return samples;
    }

    /// <summary>The rows that have a label and a value for every feature.</summary>
    private static int[] UsableRows(float[][] values, Labels labels, Source source, Job job)
    {
        bool IsLabelled(int row) => labels.OfRow[row] >= 0;

        int[] usable = [.. SampleSet.CompleteRows(values).Where(IsLabelled)];
        if (usable.Length == 0)
        {
            throw source.Fault($"every row of '{source.Name}' has a missing value; choose columns that are filled in.");
        }

        int[] incomplete = [.. Enumerable.Range(0, labels.OfRow.Length).Where(IsLabelled).Except(usable)];
        if (incomplete.Length > 0)
        {
            string count = Phrase.Count(incomplete.Length, "row");
            string perClass = SamplePixels.PerClass(labels.OfRow.Gather(incomplete), labels.Legend);
            job.Warn($"Left out of '{source.Name}': {count} with missing values ({perClass}).");
        }

        return usable;
    }

    /// <summary>The cells of <see cref="LeadingColumns"/>, then the features.</summary>
    private static IEnumerable<object?[]> Rows(LabelledSamples samples, Grid grid, Job job)
    {
        bool classesHaveNames = samples.Legend.HasNames;
        foreach (var (row, pixel) in samples.Pixels.Index())
        {
            job.Report(row / (double)samples.Set.Count);
            var entry = samples.Legend.Classes[pixel.Label];
            object nameOrCode = classesHaveNames ? entry.Name : entry.Code;
            long? featureId = pixel.Feature < 0 ? null : pixel.Feature;
            var (x, y) = grid.Transform.Apply(pixel.Column + 0.5, pixel.Row + 0.5);
            var values = samples.Set.Columns.Select(column => (object)column[row]);
            yield return [nameOrCode, entry.Code, pixel.Group + 1, featureId, x, y, .. values];
        }
    }
}
