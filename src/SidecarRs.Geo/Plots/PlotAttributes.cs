using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.Plots;

/// <summary>The measured value and the declared group of each row of a layer or table.</summary>
/// <param name="Name">This is the name of the field that was read.</param>
/// <param name="Values">A value is NaN where a row has no number.</param>
/// <param name="GroupKeys">A key is null for a row where no group field is given, or all are empty.</param>
internal sealed record PlotAttributes(string Name, float[] Values, string?[] GroupKeys)
{
    /// <summary>The value field, then the group fields.</summary>
    /// <param name="readColumns">This gives the values of each of some fields.</param>
    /// <param name="places">These fields hold the coordinates.</param>
    public static int[] FieldsOf(
        SampleSource plots,
        string[] available,
        int[] places,
        Func<int[], string[][]> readColumns,
        Job job
    )
    {
        int[] groupFields = [.. plots.GroupFields.Select(field => FieldNames.Find(available, field, plots.Source))];
        if (plots.TargetField.Name is not null)
        {
            return [FieldNames.Find(available, plots.TargetField, plots.Source), .. groupFields];
        }

        var others = Enumerable.Range(0, available.Length).Except(groupFields).Except(places);
        int[] open = [.. others.Where(field => !MeasurementColumns.IsIdOrPlace(available[field]))];
        int[] numeric = [.. open.Zip(readColumns(open)).Where(one => AreNumbers(one.Second)).Select(one => one.First)];
        if (numeric is not [int only])
        {
            var offered = numeric.Length > 0 ? numeric.Select(field => available[field]) : available;
            throw new InputException(
                plots.TargetField.Parameter,
                $"no field was chosen, and which is meant cannot be told; give the one that holds the measurements in '{plots.Source.Name}': {Phrase.Quoted(offered)}."
            );
        }

        job.Guess(
            $"The values of '{plots.Source.Name}' were taken from its field '{available[only]}', since no other could hold them; if that is wrong, give '{plots.TargetField.Parameter}'."
        );
        return [only, .. groupFields];
    }

    /// <param name="rows">These hold the cells of <see cref="FieldsOf"/>.</param>
    /// <param name="ids">A warning names the rows by these.</param>
    public static PlotAttributes Read(
        SampleSource plots,
        string name,
        IReadOnlyList<string[]> rows,
        long[] ids,
        NumberStyle style,
        Job job
    )
    {
        string[] cells = [.. rows.Select(row => row[0])];
        float[] values = Parse(Array.ConvertAll(cells, WithoutLimitSign), style, plots.Source);
        ApplyLimits(cells, values, name, job);
        if (!AreNumbers(cells))
        {
            string holds = cells.FirstOrDefault(cell => !Table.IsBlank(cell) && !DecimalMark.IsNumberEitherWay(cell))
                is { } text
                ? $"holds mostly text, such as '{text}'; choose a field of numbers without units, or map classes with 'map-land-cover'"
                : "is empty; check the field, the filter and the selection";
            throw new InputException(plots.TargetField.Parameter, $"'{name}' in '{plots.Source.Name}' {holds}.");
        }

        WarnOfSkipped(cells, values, ids, $"Skipped in '{plots.Source.Name}'", name, job);
        TableFill.Hide([values], plots.Fill, plots.Source, job);
        WarnOfOutliers(values, ids, name, job);

        // Designed points have their measurements in the field 'reference'.
        if (
            MeasurementColumns.IsIdOrPlace(name)
            || (ClassFieldFinder.NameOfClasses().IsMatch(name) && name != LayerPoint.Fields[0])
        )
        {
            job.WarnFirst(
                $"By its name, '{name}' holds ids, coordinates or class codes, and no quantity; choose the field of measurements, or map classes with 'map-land-cover'."
            );
        }

        return new PlotAttributes(name, values, [.. rows.Select(row => SampleAttributes.GroupKey(row[1..]))]);
    }

    private static bool AreNumbers(string[] cells) =>
        2 * cells.Select(WithoutLimitSign).Count(DecimalMark.IsNumberEitherWay)
        > cells.Count(cell => !Table.IsBlank(cell));

    private static string WithoutLimitSign(string cell) => cell.TrimStart('<', '≤', '>', '≥', '=', ' ');

    /// <summary>Leaving out the values beyond a laboratory's limit would bias the whole map.</summary>
    private static void ApplyLimits(string[] cells, float[] values, string name, Job job)
    {
        static bool IsBelow(string cell) => cell.TrimStart() is ['<' or '≤', ..];
        static bool IsAbove(string cell) => cell.TrimStart() is ['>' or '≥', ..];

        int[] limited =
        [
            .. Enumerable
                .Range(0, cells.Length)
                .Where(row => (IsBelow(cells[row]) || IsAbove(cells[row])) && !float.IsNaN(values[row])),
        ];
        foreach (int row in limited.Where(row => IsBelow(cells[row]) && values[row] > 0))
        {
            values[row] /= 2;
        }

        if (limited.Length > 0)
        {
            job.Guess(
                $"'{name}' lies beyond a limit in {Phrase.Count(limited.Length, "sample")}, as in '{cells[limited[0]]}'. "
                    + "A value below a limit was taken as half of it, and one above as the limit itself."
            );
        }
    }

    /// <summary>A field that was typed by hand may have both marks. That is safe while no cell can be read in two ways.</summary>
    private static float[] Parse(string[] cells, NumberStyle style, Source source)
    {
        var mark = DecimalMark.Of(cells, style, source);
        var other = mark == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point;
        var readings = Array.ConvertAll(cells, cell => (Usual: mark.Parse(cell), Other: other.Parse(cell)));
        bool isMixed = readings.Any(cell => cell is (null, not null));
        int twofold = Array.FindIndex(readings, cell =>
            cell is (double usual, double unusual) && !usual.Equals(unusual)
        );
        if (isMixed && twofold >= 0)
        {
            throw source.Fault(
                $"'{source.Name}' has both decimal points and decimal commas, so '{cells[twofold]}' can be read in two ways; write all numbers alike."
            );
        }

        double[] numbers = Array.ConvertAll(readings, cell => cell.Usual ?? cell.Other ?? double.NaN);
        return Array.ConvertAll(numbers, number => MissingData.IsMissing(number) ? float.NaN : (float)number);
    }

    private static void WarnOfSkipped(string[] cells, float[] values, long[] ids, string opening, string name, Job job)
    {
        var skipped = Enumerable.Range(0, cells.Length).Where(row => float.IsNaN(values[row]));
        var byEmptiness = skipped.ToLookup(row => string.IsNullOrWhiteSpace(cells[row]));
        if (byEmptiness[true].Any())
        {
            string count = Phrase.Count(byEmptiness[true].Count(), "sample");
            string which = Phrase.List(byEmptiness[true].Select(row => $"{ids[row]}"));
            job.Warn($"{opening}: {count} with an empty '{name}' (number {which}).");
        }

        if (byEmptiness[false].Any())
        {
            string count = Phrase.Count(byEmptiness[false].Count(), "sample");
            string which = Phrase.List(byEmptiness[false].Select(row => $"'{cells[row]}' in number {ids[row]}"));
            job.Warn(
                $"{opening}: {count} with no number in '{name}' ({which}). If they lie below a limit, leaving them out raises the map; write them as '<' and the limit."
            );
        }
    }

    /// <summary>One slipped decimal mark would decide every figure.</summary>
    private static void WarnOfOutliers(float[] values, long[] ids, string name, Job job)
    {
        const double RangesAway = 4;

        var quantiles = new Quantiles(values);
        var (low, high) = (quantiles[0.1], quantiles[0.9]);
        double reach = RangesAway * (high - low);
        int[] far =
        [
            .. Enumerable.Range(0, values.Length).Where(i => values[i] > high + reach || values[i] < low - reach),
        ];
        if (reach > 0 && far.Length > 0)
        {
            job.Warn(
                $"'{name}' is {Phrase.List(far.Select(row => $"{values[row]} in number {ids[row]}"), most: 6)}, but most values are from {low:G3} to {high:G3}. All were kept; check for typing errors and other units."
            );
        }
    }
}
