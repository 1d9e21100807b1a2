using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Samples;

/// <summary>A table of samples. Each row is one sample, and each feature has a column.</summary>
public sealed class SampleTable
{
    private const string ClassColumn = "class";
    private const string GroupColumn = "group";

    /// <summary><see cref="Write"/> puts these columns before the features.</summary>
    private static readonly string[] LeadingColumns = [ClassColumn, "class_id", GroupColumn, "feature_id", "x", "y"];

    private SampleTable(Table rows) => Rows = rows;

    internal Table Rows { get; }

    private bool IsFromExtractSamples => Rows.Columns.AsSpan().StartsWith(LeadingColumns);

    public static void Write(LabelledSamples<int> samples, Grid grid, Destination destination, Job job)
    {
        var featureColumns = samples.Features.Names.Select(name => FieldNames.Unused(name, LeadingColumns));
        Table.Write(destination, [.. LeadingColumns, .. featureColumns], RowsOf(samples, grid, job));
    }

    internal static SampleTable Read(Source source, Job job) => new(Table.Read(source, job));

    /// <summary>Gives the cells of some columns, one array for each column.</summary>
    internal string[][] ReadColumns(int[] columns) =>
        Array.ConvertAll(columns, column => Rows.Texts([column]).Select(row => row[0]).ToArray());

    /// <summary>A table from extract-samples keeps its classes without being told.</summary>
    internal SampleSource WithOwnClasses(SampleSource samples) =>
        IsFromExtractSamples && samples.TargetField.Name is null
            ? samples with
            {
                TargetField = samples.TargetField with { Name = ClassColumn },
            }
            : samples;

    /// <summary>A table from extract-samples keeps its groups without being told.</summary>
    internal SampleSource WithOwnGroups(SampleSource samples) =>
        IsFromExtractSamples && samples.GroupFields.Count == 0
            ? samples with
            {
                GroupFields = [new Field("group-field", GroupColumn)],
            }
            : samples;

    /// <summary>Finds the rows that have a target and a value for every feature.</summary>
    internal int[] UsableRows<TTarget>(SampleSet<TTarget> all, Job job)
    {
        var source = Rows.Source;
        int[] withTarget = all.RowsWhere(row =>
            !EqualityComparer<TTarget>.Default.Equals(all.Targets[row], all.Variable.Missing)
        );
        int[] usable = [.. withTarget.Intersect(FeatureColumns.CompleteRows(all.Columns))];
        if (usable.Length == 0)
        {
            throw source.Fault($"every row of '{source.Name}' has a missing value; choose columns that are filled in.");
        }

        int[] incomplete = [.. withTarget.Except(usable)];
        if (incomplete.Length > 0)
        {
            string byClass = all.Variable.CountByClass(all.Targets.Gather(incomplete));
            job.Warn(
                $"Left out of '{source.Name}': {Phrase.Count(incomplete.Length, "row")} with missing values{byClass}."
            );
        }

        return usable;
    }

    /// <summary>Makes samples of the usable rows. They remember all of these, even after some have been drawn.</summary>
    /// <param name="set">This holds the usable rows.</param>
    /// <param name="usable">These are their positions in the table.</param>
    internal LabelledSamples<TTarget> ToSamples<TTarget>(
        SampleSource samples,
        SampleSet<TTarget> set,
        int[] usable,
        FeatureSet features,
        string fingerprint
    )
    {
        var places = RowPlaces.Of(Rows, IsFromExtractSamples ? ("x", "y") : null);
        return new LabelledSamples<TTarget>(
            Rows.Source,
            set,
            features,
            SampleGrouping.ByFieldsOr(GroupUnit.Row, samples)
        )
        {
            Fingerprint = fingerprint,
            Ids = usable,
            RowPlaces = places,
            Footprint = places is var (grid, ofRow)
                ? Footprints.Remember(grid, new PixelSet(ofRow.Gather(usable)))
                : null,
            BeforeThinning = set.Count > samples.Most ? (set.Columns, set.Groups) : null,
        };
    }

    /// <summary>Gives the cells of <see cref="LeadingColumns"/>, and then the features.</summary>
    private static IEnumerable<object?[]> RowsOf(LabelledSamples<int> samples, Grid grid, Job job)
    {
        var set = samples.Set;
        bool classesHaveNames = samples.Legend.HasNames;
        foreach (var (row, site) in samples.Sites.Index())
        {
            job.Report(row / (double)set.Count);
            var entry = samples.Legend.Classes[set.Labels[row]];
            object nameOrCode = classesHaveNames ? entry.Name : entry.Code;
            var (x, y) = grid.Transform.Apply(site.Place.Column + 0.5, site.Place.Row + 0.5);
            var values = set.Columns.Select(column => (object)column[row]);
            yield return [nameOrCode, entry.Code, set.Groups[row] + 1, site.FeatureId, x, y, .. values];
        }
    }
}
