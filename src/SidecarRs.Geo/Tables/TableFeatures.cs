using System.IO.Enumeration;
using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Spectra;

namespace SidecarRs.Geo.Tables;

/// <summary>A table's columns as bands.</summary>
public static class TableFeatures
{
    /// <summary>Stands first among the attributes where no class is learnt.</summary>
    internal const int NoClass = -1;

    private const string Parameter = "columns";
    private const int SampledColumns = 4;

    /// <param name="patterns">
    /// Names, or patterns with *; none for every numeric column that is not an id or a coordinate.
    /// </param>
    /// <param name="attributes">The columns that are no features, the class first.</param>
    public static ColumnSource Open(
        Table table,
        IReadOnlyList<string> patterns,
        int[] attributes,
        FillChoice fill,
        Job job
    )
    {
        var source = table.Source;
        int[] chosen = ChooseColumns(table, patterns, attributes, job);
        if (chosen.Length > FeatureSet.MostFeatures)
        {
            throw source.Fault(
                $"'{source.Name}' has {chosen.Length:N0} feature columns, and the limit is "
                    + $"{FeatureSet.MostFeatures:N0}; choose some in 'columns'."
            );
        }

        string[] names = table.Columns.Gather(chosen);
        if (DateSpellings.Ambiguous(names) is { } date)
        {
            job.Warn(
                $"'{date}' in the column names of '{source.Name}' can be read day first or month first, "
                    + "so the columns are not taken as a series; write the dates year first, as in 2024-03-17."
            );
        }

        float[][] values = Numbers(table, chosen, fill, job);
        var valuesByName = names.Zip(values).ToDictionary();

        // A table of stored numbers was sampled from an image of stored numbers, which must then stay so.
        bool areStored = !ValueLevels.Of(values.Take(SampledColumns)).AreReflectance;
        var bands = SeriesLayout.OfColumns(names) with
        {
            Reading = BandReading.Usual with { Given = areStored ? Scaling.None : null },
        };
        return new ColumnSource(bands, table.Rows.Count, band => valuesByName[band.Name]);
    }

    public static bool HasMeasurements(Table table) =>
        MeasurementColumns.ByName(table, attributes: []).Measurements.Length > 0;

    /// <summary>
    /// Reads features from columns of their own names, as extract-samples writes them, or else computes them from
    /// the columns of their bands.
    /// </summary>
    /// <param name="wanted">If this is null, the chosen columns themselves are the features.</param>
    internal static (FeatureSet Features, float[][] Values) Compute(
        Table table,
        IReadOnlyList<string> patterns,
        int[] attributes,
        FeatureSet? wanted,
        FillChoice fill,
        Job job
    )
    {
        bool CanTakeByName(string[] names) => patterns.Count == 0 && names.All(table.Columns.Contains);

        if (wanted is not null && CanTakeByName(wanted.Names))
        {
            int[] columns = Array.ConvertAll(wanted.Names, name => FindColumn(table, name, attributes));
            MeasurementColumns.WarnOfTelltales(table, columns, attributes, job);
            return (wanted, Numbers(table, columns, fill, job));
        }

        bool wasDefinedOnATable = wanted is { BandCounts.Count: 0 };
        string[] bandNames = wanted is null ? [] : Array.ConvertAll(wanted.NeededBands, band => band.Name);
        var chosen = wasDefinedOnATable && CanTakeByName(bandNames) ? bandNames : patterns;
        var source = Open(table, chosen, attributes, fill, job);

        var onColumns = source.AllBands;
        if (wanted is not null)
        {
            var matches = BandMatcher.Match(wanted, source.AllBands, table.Source.Parameter, job);
            onColumns = wanted.Rebase(source.AllBands, matches);
        }

        ReflectanceScale.Check(source, onColumns, table.Source.Parameter, job);
        return (wanted ?? onColumns, source.Survey(onColumns.Features, job));
    }

    private static int[] ChooseColumns(Table table, IReadOnlyList<string> patterns, int[] attributes, Job job)
    {
        if (patterns.Count == 0)
        {
            return MeasurementColumns.Find(table, attributes, job);
        }

        return [.. patterns.SelectMany(pattern => MatchingColumns(table, pattern, attributes)).Distinct()];
    }

    private static int FindColumn(Table table, string name, int[] attributes)
    {
        int column = FieldNames.Find(table.Columns, new Field(Parameter, name), table.Source);
        if (attributes is [int classColumn, ..] && column == classColumn)
        {
            throw new InputException(
                Parameter,
                $"'{name}' is the class field; a classifier must not be given the answer, so leave it out."
            );
        }

        return column;
    }

    private static int[] MatchingColumns(Table table, string pattern, int[] attributes)
    {
        if (!pattern.Contains('*'))
        {
            return [FindColumn(table, pattern, attributes)];
        }

        bool Matches(int column) => FileSystemName.MatchesSimpleExpression(pattern, table.Columns[column]);
        int[] matches = [.. OtherColumns(table, attributes).Where(Matches)];
        if (matches.Length == 0)
        {
            throw new InputException(
                Parameter,
                $"no column of '{table.Source.Name}' matches '{pattern}'; choose from {Phrase.Quoted(table.Columns)}."
            );
        }

        return matches;
    }

    private static float[][] Numbers(Table table, int[] columns, FillChoice fill, Job job)
    {
        float[][] values = table.Numbers(columns);
        TableFill.Hide(values, fill, table.Source, job);
        return values;
    }

    private static IEnumerable<int> OtherColumns(Table table, int[] attributes) =>
        Enumerable.Range(0, table.Columns.Length).Except(attributes);
}
