namespace SidecarRs.Geo.Tables;

/// <summary>Finds the one decimal mark of a text table, and warns of the columns whose reading depends on it.</summary>
internal static class TableMarks
{
    private const int InspectedCells = 5000;

    public static Table Settle(Table table, bool prefersComma, Job job)
    {
        var marked = table
            .Rows.SelectMany(row => row)
            .Where(cell => cell.AsSpan().ContainsAny('.', ','))
            .Take(InspectedCells);
        DecimalMark[] shown = [.. marked.Select(DecimalMark.ShownBy).OfType<DecimalMark>().Distinct()];
        var style = new NumberStyle(shown is [var only] ? only : null, prefersComma);
        for (int column = 0; column < table.Columns.Length; column++)
        {
            WarnIfOpen(table, column, style, hasBothMarks: shown.Length > 1, job);
        }

        return table with
        {
            Style = style,
        };
    }

    private static void WarnIfOpen(Table table, int column, NumberStyle style, bool hasBothMarks, Job job)
    {
        var marked = table.Rows.Select(row => row[column]).Where(cell => cell.AsSpan().ContainsAny('.', ','));
        if (marked.Take(TableLayout.RowsToInspect).FirstOrDefault(DecimalMark.IsAmbiguous) is not { } example)
        {
            return;
        }

        // A point beside decimal points is a decimal point, and so is a comma beside decimal commas.
        bool isUsual = example.Contains('.')
            ? style.Shown == DecimalMark.Point || (style.Shown is null && !hasBothMarks && !style.PrefersComma)
            : style.Shown == DecimalMark.Comma || (style.Shown is null && !style.PrefersComma);
        if (isUsual || marked.Any(cell => DecimalMark.ShownBy(cell) is not null))
        {
            return;
        }

        var mark = style.Shown ?? (example.Contains('.') ? DecimalMark.Point : DecimalMark.Comma);
        var other = mark == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point;
        string reason = style.Shown is null ? "" : ", since the table's other numbers have the other decimal mark";
        job.Guess(
            $"'{example}' in column '{table.Columns[column]}' of '{table.Source.Name}' was read as {mark.Parse(example)} and not as {other.Parse(example)}{reason}. "
                + "If that is wrong, write all numbers with one decimal mark and no thousands separator."
        );
    }
}
