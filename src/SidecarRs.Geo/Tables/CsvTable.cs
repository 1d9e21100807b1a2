using System.Text;
using CsvHelper;

namespace SidecarRs.Geo.Tables;

/// <summary>
/// Reads CSV as people and spreadsheets save it, and writes it so that a spreadsheet runs none of its text.
/// </summary>
internal static class CsvTable
{
    /// <summary>QGIS begins a file of control points with this and its CRS.</summary>
    public const string CrsLinePrefix = "#CRS:";

    // Excel reads the separator from a line that begins so.
    private const string SeparatorLinePrefix = "sep=";

    // Where two fit equally well, the earlier wins: a comma is the likeliest to occur inside cells.
    private const string Separators = "\t;|,";

    private const string FormulaStarts = "=@+-";
    private const int SmallestRecordLimit = 1 << 20;

    /// <summary>
    /// Numbers stay numbers; text that starts as a formula does gets an apostrophe, which <see cref="Read"/> removes.
    /// </summary>
    public static void Write(Destination destination, string[] header, IEnumerable<object?[]> rows) =>
        destination.Write(stream => WriteRecords(stream, rows.Prepend(header)));

    public static Table Read(Source source, Job job)
    {
        byte[] utf8 = Encoding.UTF8.GetBytes(WithoutCrsLine(TextDecoder.Read(source, job)));
        char separator = Separators.MaxBy(candidate => Regularity(Records(utf8, candidate, job)));

        var table = TableLayout.Arrange(source, Records(utf8, separator, job));

        // Spreadsheets separate by semicolons where the comma is the decimal mark.
        return TableMarks.Settle(table, prefersComma: separator == ';', job);
    }

    private static void WriteRecords(Stream stream, IEnumerable<object?[]> records)
    {
        // Excel reads UTF-8 only after a byte order mark.
        stream.Write(Encoding.UTF8.Preamble);

        var options = new CsvWriterOptions { Injection = CsvInjection.Escape };
        using var writer = CsvWriter.Create(stream, options, leaveOpen: true);
        foreach (object?[] record in records)
        {
            foreach (object? cell in record)
            {
                writer.WriteField(cell);
            }

            writer.EndRecord();
        }
    }

    /// <summary>A CRS is full of commas and quotes. Its line break stays, so that lines keep their numbers.</summary>
    private static string WithoutCrsLine(string text)
    {
        int lineBreak = text.IndexOf('\n');
        return lineBreak >= 0 && text.StartsWith(CrsLinePrefix, StringComparison.Ordinal) ? text[lineBreak..] : text;
    }

    /// <summary>How many of the first records have the commonest number of cells, if that is more than one.</summary>
    private static int Regularity(IEnumerable<TableRecord> records)
    {
        var widths = records.Take(TableLayout.RowsToInspect).Select(record => record.Cells.Length);
        var counts = widths.Where(width => width > 1).CountBy(width => width);
        return counts.Select(count => count.Value).DefaultIfEmpty().Max();
    }

    private static IEnumerable<TableRecord> Records(byte[] utf8, char separator, Job job)
    {
        var options = new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            TrackLineNumbers = true,
            MaxRecordSize = Math.Max(SmallestRecordLimit, utf8.Length + 1),
        };
        using var reader = CsvReader.Create(new MemoryStream(utf8), options);
        while (reader.Read())
        {
            job.ThrowIfCancelled();
            string[] cells = new string[reader.FieldCount];
            for (int field = 0; field < cells.Length; field++)
            {
                cells[field] = Unescape(reader.GetString(field).Trim());
            }

            bool isBlank = cells.All(cell => cell.Length == 0);
            if (!isBlank && !cells[0].StartsWith(SeparatorLinePrefix, StringComparison.Ordinal))
            {
                yield return new TableRecord(cells, reader.LineNumber);
            }
        }
    }

    private static string Unescape(string cell) =>
        cell is ['\'', var first, ..] && FormulaStarts.Contains(first) ? cell[1..] : cell;
}
