using System.Text.RegularExpressions;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Tables;

/// <summary>
/// Tells a table's measurements from its ids, row numbers, coordinates and dates. Those predict the class well in the
/// samples, and nowhere else.
/// </summary>
internal static partial class MeasurementColumns
{
    // In a shorter table, a measurement may rise from row to row or part the classes by chance.
    private const int FewestRowsToTell = 20;

    /// <param name="attributes">The columns that are no features, the class first.</param>
    public static int[] Find(Table table, int[] attributes, Job job)
    {
        var (numeric, measurements) = ByName(table, attributes);
        if (table.Rows.Count >= FewestRowsToTell)
        {
            measurements = WithoutTelltales(table, measurements, attributes, job);
        }

        if (measurements.Length == 0)
        {
            // A day of the year may be the measurement, as in a table of phenology.
            measurements = Array.FindAll(numeric, column => DateName().IsMatch(table.Columns[column]));
        }

        if (measurements.Length == 0)
        {
            throw table.Source.Fault(
                $"'{table.Source.Name}' has no numeric column to learn from; "
                    + $"name some in 'columns', from {Phrase.Quoted(table.Columns)}."
            );
        }

        if (attributes is [TableFeatures.NoClass, ..])
        {
            WarnOfOtherQuantities(table.Columns.Gather(measurements), job);
        }

        job.Assume(
            $"Features: {Phrase.List(table.Columns.Gather(measurements))}. "
                + $"Left out as ids, coordinates or dates: {Phrase.List(table.Columns.Gather([.. numeric.Except(measurements)]))}."
        );
        return measurements;
    }

    /// <summary>Checks the columns that a feature set names. It was defined without the classes, so a copy of them may be in it.</summary>
    public static void WarnOfTelltales(Table table, int[] columns, int[] attributes, Job job)
    {
        if (table.Rows.Count < FewestRowsToTell || attributes.Length == 0)
        {
            return;
        }

        int[] telltales = [.. columns.Except(WithoutTelltales(table, columns, attributes, job.Silent()))];
        if (telltales.Length > 0)
        {
            job.Suspect(
                $"The feature set holds {Phrase.Quoted(table.Columns.Gather(telltales))}, which only counts the rows or has one value for each class. "
                    + "If that is no measurement, the accuracy is far too high; define the features anew, and name the measurements in 'columns'."
            );
        }
    }

    /// <summary>The numeric columns, and those of them that their names do not give away.</summary>
    public static (int[] Numeric, int[] Measurements) ByName(Table table, int[] attributes)
    {
        var named = Enumerable
            .Range(0, table.Columns.Length)
            .Except(attributes)
            .Where(column => table.Columns[column].Length > 0);
        int[] numeric = [.. named.Where(table.IsNumeric)];
        return (numeric, Array.FindAll(numeric, column => !IsIdOrPlace(table.Columns[column])));
    }

    /// <summary>A table of plots often holds several measurements, which predict each other far better than any image does.</summary>
    private static void WarnOfOtherQuantities(string[] names, Job job)
    {
        string[] others = Array.FindAll(names, name => !IsSpectral(name));
        if (others.Length > 0 && others.Length < names.Length)
        {
            job.Guess(
                $"Beside bands and indices, the features include {Phrase.Quoted(others)}. If that was measured on the ground, the fit says nothing of the image; name the features in 'columns'."
            );
        }
    }

    public static bool IsIdOrPlace(string name) =>
        IdOrCoordinate().IsMatch(name.Trim()) || DateName().IsMatch(name.Trim()) || CamelCaseId().IsMatch(name);

    /// <summary>A band or an index may well part the classes by itself.</summary>
    private static bool IsSpectral(string name) =>
        double.TryParse(name, out _)
        || BandFileName.Of(name) is not null
        || SpectralIndex.Find(name.Split(' ', '_')[0]) is not null
        || Dates.First(name) is not null;

    /// <summary>No list of names is complete, so the values are asked too.</summary>
    private static int[] WithoutTelltales(Table table, int[] columns, int[] attributes, Job job)
    {
        double[][] values = table.Doubles(columns);
        string[]? classes = attributes is [not TableFeatures.NoClass and int classColumn, ..]
            ? [.. table.Rows.Select(row => row[classColumn])]
            : null;
        var kept = new List<int>();
        var parting = new List<int>();
        foreach (var (column, numbers) in columns.Zip(values))
        {
            var ranges = classes is null ? [] : RangeOfEachClass(numbers, classes);
            bool partsClasses =
                ranges.Length > 1 && ranges.Zip(ranges.Skip(1)).All(pair => pair.First.High < pair.Second.Low);
            bool isCopy = partsClasses && ranges.All(range => range.Low == range.High);
            string? fault =
                CountsTheRows(numbers) ? "only counts the rows"
                : isCopy ? "has one value for each class"
                : null;

            // A table in which all columns are so has nothing else to offer.
            if (fault is not null && columns.Length > 1)
            {
                job.Guess(
                    $"The column '{table.Columns[column]}' {fault}, so it was left out; to use it all the same, name it in 'columns'."
                );
                continue;
            }

            kept.Add(column);
            if (
                (partsClasses || (classes is not null && FollowsTheClass(numbers, classes)))
                && !IsSpectral(table.Columns[column])
            )
            {
                parting.Add(column);
            }
        }

        // Where all columns part the classes, these simply differ much.
        if (parting.Count > 0 && parting.Count < kept.Count)
        {
            job.Suspect(
                $"{Phrase.Quoted(table.Columns.Gather([.. parting]))} alone gives the class of nearly every row. If that is an id, a place or a date, "
                    + "the accuracy is far too high; name the measurements in 'columns'."
            );
        }

        return [.. kept];
    }

    /// <summary>Whole numbers that only rise or only fall, or that use up a range once each in any order.</summary>
    private static bool CountsTheRows(double[] numbers)
    {
        if (!numbers.All(double.IsInteger) || numbers.Distinct().Count() < numbers.Length)
        {
            return false;
        }

        bool isSorted = numbers.Zip(numbers.Skip(1), (one, next) => next > one).Distinct().Count() == 1;
        return isSorted || numbers.Max() - numbers.Min() + 1 == numbers.Length;
    }

    /// <summary>Tells whether values repeat, and nearly always within one class, as a plot's number or area does.</summary>
    private static bool FollowsTheClass(double[] numbers, string[] classes)
    {
        const int FewestRowsPerValue = 3;
        const double LeastShare = 0.95;

        var byValue = numbers.Zip(classes).GroupBy(row => row.First, row => row.Second).ToArray();
        int inCommonestClass = byValue.Sum(labels => labels.CountBy(label => label).Max(count => count.Value));
        int ofCommonestClass = classes.CountBy(label => label).Max(count => count.Value);
        return byValue.Length * FewestRowsPerValue <= numbers.Length
            && inCommonestClass >= LeastShare * numbers.Length
            && ofCommonestClass < LeastShare * numbers.Length;
    }

    /// <summary>Lists the classes' ranges from the lowest to the highest.</summary>
    private static (double Low, double High)[] RangeOfEachClass(double[] numbers, string[] classes)
    {
        var known = classes.Zip(numbers).Where(row => !Table.IsBlank(row.First) && !double.IsNaN(row.Second));
        var byClass = known.GroupBy(row => row.First, row => row.Second);
        return [.. byClass.Select(values => (values.Min(), values.Max())).Order()];
    }

    [GeneratedRegex(
        "^(|[fou]?id_?|objectid(_1)?|(point|poly|polygon|plot|sample|field|site)id|.*[ _.](id|fid|code)|id[ _.].*"
            + "|code|class|classvalue|classcode|label|index|group|fold|split"
            + @"|system:.*|random|unnamed: ?\d+|field_1|\.\.\.1|cell|shape_(leng|length|area)"
            + "|(point_|coords?[._]|utm_?)?[xy]|[xy]_?coord(inate)?|coords[._]x[12]|point_[zm]"
            + "|(decimal)?(lon|lng|long|longitude|lat|latitude|easting|northing)([ _](dd|deg|wgs84|m))?|[xy]_utm|row|col|column"
            + "|(plot|site|parcel|stand|sample)([ _]?(no|nr|num|number))?)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex IdOrCoordinate();

    [GeneratedRegex(
        "^(date|datetime|time|timestamp|year|doy|(start|end|survey|acq|obs)_?date)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex DateName();

    [GeneratedRegex("[a-z]I[Dd]$")]
    private static partial Regex CamelCaseId();
}
