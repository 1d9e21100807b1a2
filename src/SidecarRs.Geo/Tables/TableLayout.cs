namespace SidecarRs.Geo.Tables;

/// <summary>A line of a text file or a row of a sheet.</summary>
/// <param name="StoredNumbers">The cells that a workbook holds as numbers, which need no decimal mark.</param>
internal sealed record TableRecord(string[] Cells, long Line, double?[]? StoredNumbers = null)
{
    public int FilledCells => Cells.Count(cell => cell.Length > 0);
}

/// <summary>Finds the header and the rows among titles and blank lines.</summary>
internal static class TableLayout
{
    /// <summary>How much of a file is looked at to guess its layout.</summary>
    public const int RowsToInspect = 50;

    private const int MostCells = 50_000_000;

    public static Table Arrange(Source source, IEnumerable<TableRecord> lines)
    {
        var records = WithoutBlankLines(source, lines);
        int headerIndex = FindHeader(records);
        if (headerIndex < 0 || headerIndex == records.Count - 1)
        {
            throw source.Fault(
                $"'{source.Name}' has no rows under a header; give a table with column names in its first row."
            );
        }

        string[] columns = ColumnNames(source, records[headerIndex]);
        var rows = records[(headerIndex + 1)..];
        var cells = rows.ConvertAll(row => CellsUnderHeader(source, row, columns.Length));
        return new Table(source, columns, cells) { StoredNumbers = rows.ConvertAll(row => row.StoredNumbers) };
    }

    private static List<TableRecord> WithoutBlankLines(Source source, IEnumerable<TableRecord> lines)
    {
        var records = new List<TableRecord>();
        long cells = 0;
        foreach (var line in lines)
        {
            cells += line.Cells.Length;
            if (cells > MostCells)
            {
                throw source.Fault(
                    $"'{source.Name}' has more than {MostCells:N0} cells, which is the limit; "
                        + "give a part of its rows or columns."
                );
            }

            if (line.FilledCells > 0)
            {
                records.Add(line);
            }
        }

        return records;
    }

    /// <summary>
    /// The first record that is more than half as full as the fullest. Titles above it fill few cells.
    /// </summary>
    private static int FindHeader(List<TableRecord> records)
    {
        int fullest = records.Take(RowsToInspect).Select(record => record.FilledCells).DefaultIfEmpty().Max();
        return records.FindIndex(record => 2 * record.FilledCells > fullest);
    }

    /// <summary>Reads the columns' names up to the last one that has a name.</summary>
    private static string[] ColumnNames(Source source, TableRecord header)
    {
        int lastNamed = Array.FindLastIndex(header.Cells, name => name.Length > 0);
        string[] names = header.Cells[..(lastNamed + 1)];
        foreach (var (name, count) in names.CountBy(name => name))
        {
            if (name.Length > 0 && count > 1)
            {
                throw source.Fault(
                    $"'{source.Name}' has two columns called '{name}'; give each column its own name in the first row."
                );
            }
        }

        return names;
    }

    /// <summary>A row may go on beyond the header, but only with empty cells.</summary>
    private static string[] CellsUnderHeader(Source source, TableRecord row, int columns)
    {
        if (row.Cells.Length < columns || row.Cells[columns..].Any(cell => cell.Length > 0))
        {
            throw source.Fault(
                $"line {row.Line} of '{source.Name}' has {Phrase.Count(row.Cells.Length, "cell")} "
                    + $"but the header has {columns}; mend or remove that line."
            );
        }

        return row.Cells[..columns];
    }
}
