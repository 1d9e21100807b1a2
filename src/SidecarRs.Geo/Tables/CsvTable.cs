using System.Text;
using CsvHelper;

namespace SidecarRs.Geo.Tables;

/// <summary>Reads CSV as people and spreadsheets save it, and writes it so that a spreadsheet runs none of its text.</summary>
internal static class CsvTable
{
    private const int RowsToInspect = 50;
    private const string FormulaStarts = "=@+-";

    /// <summary>Numbers stay numbers; text that starts as a formula does gets an apostrophe, which <see cref="Read"/> removes.</summary>
    public static void Write(Destination destination, string[] header, IEnumerable<object?[]> rows) => destination.Write(stream =>
    {
        // Excel reads UTF-8 only after a byte order mark.
        stream.Write(Encoding.UTF8.Preamble);
        using var writer = CsvWriter.Create(stream, new CsvWriterOptions { Injection = CsvInjection.Escape }, leaveOpen: true);
        foreach (object?[] row in rows.Prepend(header))
        {
            Array.ForEach(row, cell => writer.WriteField(cell));
            writer.EndRecord();
        }
    });

    public static Table Read(Source source, Job job)
    {
        byte[] text = Encoding.UTF8.GetBytes(Decode(source));
        char separator = "\t;|,".MaxBy(candidate => Regularity([.. Records(text, candidate, job).Take(RowsToInspect)]));
        var records = Records(text, separator, job).ToList();

        // Titles above the header fill few cells.
        static int Filled(string[] cells) => cells.Count(cell => cell.Length > 0);
        int widest = records.Take(RowsToInspect).Select(record => Filled(record.Cells)).DefaultIfEmpty().Max();
        int headerRow = records.FindIndex(record => 2 * Filled(record.Cells) > widest);
        if (headerRow < 0 || headerRow == records.Count - 1)
        {
            throw source.Fault($"'{source.Name}' has no rows under a header; give a table with column names in its first row.");
        }

        string[] header = records[headerRow].Cells;
        header = header[..(Array.FindLastIndex(header, name => name.Length > 0) + 1)];
        if (header.Where(name => name.Length > 0).CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw source.Fault($"'{source.Name}' has two columns called '{repeated}'; give each column its own name in the first row.");
        }

        var rows = records.Skip(headerRow + 1).Select(record => record.Cells.Length >= header.Length && Filled(record.Cells[header.Length..]) == 0
            ? record.Cells[..header.Length]
            : throw source.Fault($"line {record.Line} of '{source.Name}' has {Phrase.Count(record.Cells.Length, "cell")} but the header has {header.Length}; mend or remove that line."));
        return new Table(source, header, [.. rows], PrefersDecimalComma: separator == ';');
    }

    private static string Decode(Source source)
    {
        byte[] bytes = source.ReadAllBytes();

        // Without a byte order mark, UTF-16 shows by the zero half of its commas and digits.
        int firstZero = Array.IndexOf(bytes, (byte)0);
        var assumed = source.TextEncoding ?? (firstZero < 0 ? new UTF8Encoding(false, true) : (Encoding)new UnicodeEncoding(firstZero % 2 == 0, false, true));
        try
        {
            using var reader = new StreamReader(new MemoryStream(bytes), assumed, detectEncodingFromByteOrderMarks: true);
            string text = reader.ReadToEnd();

            // QGIS begins a file of control points with its CRS, which is full of commas and quotes.
            return text.StartsWith("#CRS:", StringComparison.Ordinal) ? text[Math.Max(0, text.IndexOf('\n'))..] : text;
        }
        catch (DecoderFallbackException)
        {
            throw source.UnknownEncoding();
        }
    }

    /// <summary>How many rows have the commonest number of cells, if that is more than one.</summary>
    private static int Regularity((string[] Cells, long Line)[] records) =>
        records.CountBy(record => record.Cells.Length).Where(width => width.Key > 1).Select(width => width.Value).DefaultIfEmpty().Max();

    private static IEnumerable<(string[] Cells, long Line)> Records(byte[] text, char separator, Job job)
    {
        var options = new CsvReaderOptions { Separator = separator, HasHeader = false, TrackLineNumbers = true, MaxRecordSize = Math.Max(1 << 20, text.Length + 1) };
        using var reader = CsvReader.Create(new MemoryStream(text), options);
        while (reader.Read())
        {
            job.ThrowIfCancelled();
            string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(field => Unescape(reader.GetString(field).Trim()))];
            if (cells.Any(cell => cell.Length > 0) && !cells[0].StartsWith("sep=", StringComparison.Ordinal))
            {
                yield return (cells, reader.LineNumber);
            }
        }
    }

    private static string Unescape(string cell) => cell is ['\'', var first, ..] && FormulaStarts.Contains(first) ? cell[1..] : cell;
}
