using System.IO.Compression;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Tables;

/// <summary>Reads a sheet of an Excel file. Formulas give the values that were saved with them.</summary>
internal static class Workbook
{
    public static Table Read(Source source, Job job)
    {
        byte[] bytes = source.ReadAllBytes();
        try
        {
            CheckUnpackedSize(source, bytes);
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            string sheet = ChooseSheet(source, reader, job);
            reader.Reset();
            while (reader.Name != sheet)
            {
                reader.NextResult();
            }

            return TableLayout.Arrange(source, Records(reader, job));
        }
        catch (Exception failure) when (MeansBadFile(failure))
        {
            string reason = failure is InvalidPasswordException ? "it has a password" : failure.Message;
            throw source.Unreadable("an Excel workbook", reason);
        }
    }

    private static bool MeansBadFile(Exception failure) =>
        failure
            is ExcelReaderException
                or InvalidDataException
                or XmlException
                or IOException
                or FormatException
                or ArgumentException
                or OverflowException;

    /// <summary>An .xlsx file is a zip archive, so a small one may unpack to more than memory holds.</summary>
    private static void CheckUnpackedSize(Source source, byte[] bytes)
    {
        bool isZip = bytes.AsSpan().StartsWith("PK"u8);
        if (!isZip)
        {
            return;
        }

        using var archive = new ZipArchive(new MemoryStream(bytes));
        if (archive.Entries.Sum(entry => (double)entry.Length) > Source.LargestWholeFile)
        {
            throw source.TooLarge();
        }
    }

    /// <summary>The sheet that the source names, or else the only one that is not empty.</summary>
    private static string ChooseSheet(Source source, IExcelDataReader reader, Job job)
    {
        var sheets = FilledSheets(reader, job);
        if (sheets.Count == 0)
        {
            throw source.Fault($"'{source.Name}' is empty; give a table with column names in its first row.");
        }

        var candidates = source.LayerName is { } wanted
            ? sheets.FindAll(sheet => wanted.Equals(sheet, StringComparison.OrdinalIgnoreCase))
            : sheets;
        if (candidates.Count != 1)
        {
            throw source.Fault(
                $"'{source.Name}' has the sheets {Phrase.Quoted(sheets)}; "
                    + $"choose one of them, as in '{source.Name}|layername={sheets[0]}'."
            );
        }

        return candidates[0];
    }

    private static List<string> FilledSheets(IExcelDataReader reader, Job job)
    {
        var names = new List<string>();
        do
        {
            if (Records(reader, job).Any(record => record.FilledCells > 0))
            {
                names.Add(reader.Name);
            }
        } while (reader.NextResult());

        return names;
    }

    private static IEnumerable<TableRecord> Records(IExcelDataReader reader, Job job)
    {
        for (long line = 1; reader.Read(); line++)
        {
            job.ThrowIfCancelled();
            object?[] values = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)];
            double?[] numbers = Array.ConvertAll(values, value => value as double?);
            yield return new TableRecord(Array.ConvertAll(values, Text), line, numbers);
        }
    }

    private static string Text(object? value) =>
        value switch
        {
            DateTime day when day == day.Date => day.ToString("yyyy-MM-dd"),
            DateTime moment => moment.ToString("s"),
            _ => $"{value}".Trim(),
        };
}
