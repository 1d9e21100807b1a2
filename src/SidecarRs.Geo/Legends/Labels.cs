using System.Globalization;
using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Legends;

/// <summary>Turns the text of a class field into labels and a legend.</summary>
/// <param name="OfRow"><see cref="Legend.NoLabel"/> where the field is empty.</param>
internal sealed partial record Labels(Legend Legend, int[] OfRow)
{
    // Up to this many different fractions, such as 1.1 and 1.2, may well be classes, however few the rows.
    private const int FractionsThatMayBeClasses = 10;

    private const int UsualClasses = 20;
    private const string ToQuantities = "map the quantity with 'map-values'";

    private const char ArabicYeh = '\u064A';
    private const char PersianYeh = '\u06CC';
    private const char ArabicKaf = '\u0643';
    private const char PersianKaf = '\u06A9';

    /// <summary>
    /// The same for spellings that differ only in case, spacing, direction marks, the script of their digits, or the Arabic and Persian forms of
    /// yeh and kaf.
    /// </summary>
    public static string Key(string name)
    {
        string visible = Digits.InAscii(TextDirection.WithoutMarks(name)).Trim();
        string singleSpaced = Spaces().Replace(visible, " ");
        return singleSpaced.ToUpperInvariant().Replace(ArabicYeh, PersianYeh).Replace(ArabicKaf, PersianKaf);
    }

    public static bool AreSame(string name, string other) => Key(name) == Key(other);

    /// <summary>Whole numbers keep their values as codes. Text gets 1..n in ordinal order.</summary>
    /// <param name="names">If these are given, each row has a name for its numeric class.</param>
    public static Labels Read(string[] values, string[]? names, Field field, Job job)
    {
        string[] filled = Array.FindAll(values, value => !IsEmpty(value));
        double[] distinctNumbers = [.. filled.Distinct().Select(Number)];
        double[] withCommas = [.. filled.Distinct().Select(value => Number(value.Replace(',', '.')))];
        bool areCodes = distinctNumbers.All(Legend.IsCode);
        string KeyOf(string value) => areCodes ? $"{(long)Number(value)}" : Key(value);

        var spellingsByKey = filled.GroupBy(KeyOf).ToArray();
        bool areMeasurements = !areCodes && LookLikeMeasurements(withCommas, filled.Length);
        if (spellingsByKey.Length > Legend.MostClasses || areMeasurements)
        {
            string orQuantity = withCommas.Any(double.IsFinite) ? $", or {ToQuantities}" : "";
            throw new InputException(
                field.Parameter,
                $"'{field.Name}' has {spellingsByKey.Length:N0} different values, such as '{filled[0]}', so it does "
                    + $"not look like classes (at most {Legend.MostClasses:N0}); choose the field that holds them{orQuantity}."
            );
        }

        if (areCodes && LookLikeMeasurements(distinctNumbers, filled.Length) && distinctNumbers.Length > UsualClasses)
        {
            job.WarnFirst(
                $"'{field.Name}' has {distinctNumbers.Length:N0} different numbers in {filled.Length:N0} samples, and each became a class; if they are measurements, {ToQuantities}."
            );
        }

        var legend = areCodes
            ? FromCodes(spellingsByKey.Select(spellings => long.Parse(spellings.Key)), values, names)
            : FromText(spellingsByKey, job);

        var labelOfKey = new Dictionary<string, int>();
        foreach (var (label, entry) in legend.Classes.Index())
        {
            labelOfKey.Add(areCodes ? $"{entry.Code}" : Key(entry.Name), label);
        }

        int[] ofRow = Array.ConvertAll(values, value => IsEmpty(value) ? Legend.NoLabel : labelOfKey[KeyOf(value)]);
        return new Labels(legend, ofRow);
    }

    private static bool IsEmpty(string value) => string.IsNullOrWhiteSpace(TextDirection.WithoutMarks(value));

    /// <summary>Most values are numbers, and few of them repeat, as in a field of areas.</summary>
    private static bool LookLikeMeasurements(double[] distinctNumbers, int rows) =>
        distinctNumbers.Count(double.IsFinite) > Math.Max(FractionsThatMayBeClasses, rows / 2);

    private static Legend FromCodes(IEnumerable<long> codes, string[] values, string[]? names)
    {
        var rows = values.Zip(names ?? [], (value, name) => (Code: Number(value), Name: name.Trim()));
        var namesOfCode = rows.Where(row => row.Name.Length > 0).ToLookup(row => row.Code, row => row.Name);

        var classes = new List<DraftClass>();
        foreach (long code in codes)
        {
            string[] distinctNames = [.. namesOfCode[code].DistinctBy(Key)];
            if (distinctNames.Length > 1)
            {
                throw new InputException(
                    "name-field",
                    $"class {code} is called {Phrase.Quoted(distinctNames)}; "
                        + "give each code one name, or use the names as the class field."
                );
            }

            classes.Add(new DraftClass(code, distinctNames.FirstOrDefault($"{code}")));
        }

        return Legend.Of(classes, codesAreInvented: false);
    }

    private static Legend FromText(IGrouping<string, string>[] spellingsByKey, Job job)
    {
        var names = new List<string>();
        foreach (var spellings in spellingsByKey)
        {
            string name = Commonest(spellings);
            names.Add(name);

            string[] variants = [.. spellings.Distinct()];
            if (variants.Length > 1)
            {
                job.Warn(
                    $"The labels {Phrase.Quoted(variants)} differ only in case, spacing or invisible marks, "
                        + $"and were merged as '{name}'."
                );
            }
        }

        names.Sort(StringComparer.Ordinal);
        Misspellings.WarnOf(names, job);
        return Legend.Of(names.Select((name, index) => new DraftClass(index + 1, name)), codesAreInvented: true);
    }

    /// <summary>A tie goes by ordinal order, so that the order of the rows plays no part.</summary>
    private static string Commonest(IEnumerable<string> spellings)
    {
        var counts = spellings.CountBy(spelling => spelling.Trim());
        var ranked = counts.OrderByDescending(count => count.Value).ThenBy(count => count.Key, StringComparer.Ordinal);
        return ranked.First().Key;
    }

    /// <summary>Reads a number, and gives NaN for other text.</summary>
    private static double Number(string value) =>
        double.TryParse(Digits.InAscii(TextDirection.WithoutMarks(value)), NumberStyles.Float, null, out double number)
            ? number
            : double.NaN;

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
