using System.Text;
using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Tables;

/// <summary>Named columns of text, from a CSV or Excel file or from the attributes of any layer.</summary>
/// <param name="Rows">Each as long as <paramref name="Columns"/>.</param>
public sealed record Table(Source Source, string[] Columns, IReadOnlyList<string[]> Rows)
{
    private static readonly HashSet<string> Blanks = new(
        ["", "NA", "N/A", "#N/A", "NaN", "NULL", "-", "--"],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>The cells that a workbook holds as numbers, by row and column.</summary>
    internal IReadOnlyList<double?[]?>? StoredNumbers { get; init; }

    internal NumberStyle Style { get; init; } = NumberStyle.Unknown;

    /// <summary>A file that holds nothing but a table.</summary>
    public static bool IsTableFile(Source source) =>
        IsTextFile(source) || IsWorkbook(source) || source.Extension == ".ods";

    public static Table Read(Source source, Job job)
    {
        if (!IsTextFile(source) && !IsWorkbook(source))
        {
            return ReadAttributes(source, job);
        }

        if (source.Filter is not null)
        {
            throw source.Fault(
                $"a filter cannot be applied to '{source.Name}'; "
                    + "remove the rows from a copy, or filter the layer in QGIS."
            );
        }

        return SummaryRows.Remove(IsTextFile(source) ? CsvTable.Read(source, job) : Workbook.Read(source, job), job);
    }

    /// <summary>Writes a table as CSV, as a workbook or, where QGIS should know the columns' types, as a GeoPackage without geometry.</summary>
    public static void Write(Destination destination, string[] header, IEnumerable<object?[]> rows) =>
        Write(destination, header, crs: null, rows.Select(row => new NewFeature([], row)));

    /// <summary>A GeoPackage keeps the rows' geometry.</summary>
    public static void Write(Destination destination, string[] header, Crs? crs, IEnumerable<NewFeature> rows)
    {
        if (destination.Extension == ".gpkg")
        {
            GeoPackageWriter.Write(destination, crs, header, rows);
        }
        else if (destination.Extension == ".xlsx")
        {
            var cells = rows.Select(row => Array.ConvertAll(row.Values, value => new SheetCell(value)));
            WorkbookWriter.Write(destination, [new Sheet("Table", header, cells)]);
        }
        else
        {
            CsvTable.Write(destination, header, rows.Select(row => row.Values));
            WriteProvenanceBeside(destination);
        }
    }

    public static bool IsBlank(string cell) => Blanks.Contains(cell.Trim());

    /// <summary>
    /// Whether most filled cells are numbers. A typing error must not make a column drop out unnoticed.
    /// </summary>
    public bool IsNumeric(int column)
    {
        string[] filled = [.. Rows.Select(row => row[column]).Where(cell => !IsBlank(cell))];
        int numbers = filled.Count(DecimalMark.IsNumberEitherWay);
        return numbers > filled.Length - numbers;
    }

    /// <summary>Gives one array for each column, with NaN for blanks.</summary>
    public float[][] Numbers(int[] columns) =>
        Array.ConvertAll(Doubles(columns), column => Array.ConvertAll(column, value => (float)value));

    /// <summary>Works as <see cref="Numbers"/> does, but is precise enough for coordinates.</summary>
    public double[][] Doubles(int[] columns)
    {
        var mark = DecimalMark.Of(columns.SelectMany(CellsToParse), Style, Source);
        double[][] values = new double[columns.Length][];
        foreach (var (index, column) in columns.Index())
        {
            values[index] = new double[Rows.Count];
            for (int row = 0; row < Rows.Count; row++)
            {
                values[index][row] = NumberAt(row, column, mark);
            }
        }

        return values;
    }

    /// <summary>Reads a cell for a first look, and refuses nothing. It gives null for a cell that is no number.</summary>
    internal double? LooseNumberAt(int row, int column)
    {
        string cell = Rows[row][column];
        var mark = Style.Shown ?? (Style.PrefersComma ? DecimalMark.Comma : DecimalMark.Point);
        double? number = StoredNumberAt(row, column) ?? mark.Parse(cell) ?? DecimalMark.ShownBy(cell)?.Parse(cell);
        return number is double value && double.IsFinite(value) ? value : null;
    }

    /// <summary>Gives one array for each row, with the cells of some columns. Blanks such as "NA" become empty.</summary>
    internal string[][] Texts(int[] columns)
    {
        string[] TextsOf(string[] row) => Array.ConvertAll(columns, column => IsBlank(row[column]) ? "" : row[column]);
        return [.. Rows.Select(TextsOf)];
    }

    private static bool IsTextFile(Source source) => source.Extension is ".csv" or ".tsv" or ".txt" or ".points";

    private static bool IsWorkbook(Source source) => source.Extension is ".xlsx" or ".xls";

    private static Table ReadAttributes(Source source, Job job)
    {
        using var layer = KmlFolders.OrOneLayer(source, job);
        int[] allFields = [.. Enumerable.Range(0, layer.Fields.Length)];
        string[][] rows = [.. layer.Read(allFields, job).Select(feature => feature.Values)];
        return new Table(source, layer.Fields, rows);
    }

    /// <summary>Writes the provenance in a file of its own, since a comment in the table would trip up other readers.</summary>
    private static void WriteProvenanceBeside(Destination table)
    {
        string text = string.Concat(table.Provenance.Metadata.Select(item => $"{item.Key}={item.Value}\n"));
        var sideFile = table with { StagedPath = table.StagedPath + ".origin.txt" };
        sideFile.Write(stream => stream.Write(Encoding.UTF8.GetBytes(text)));
    }

    private double? StoredNumberAt(int row, int column) => StoredNumbers?[row]?[column];

    private IEnumerable<string> CellsToParse(int column) =>
        Rows.Where((_, row) => StoredNumberAt(row, column) is null).Select(cells => cells[column]);

    private double NumberAt(int row, int column, DecimalMark mark)
    {
        string cell = Rows[row][column];
        if (IsBlank(cell))
        {
            return double.NaN;
        }

        double? number = StoredNumberAt(row, column) ?? mark.Parse(cell);
        if (number is not { } value)
        {
            throw Source.Fault(
                $"'{cell}' in column '{Columns[column]}', data row {row + 1} of '{Source.Name}' is not a number; "
                    + "correct it, or leave the cell empty."
            );
        }

        return MissingData.IsMissing(value) ? double.NaN : value;
    }
}
