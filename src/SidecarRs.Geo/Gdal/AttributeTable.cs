using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;

namespace SidecarRs.Geo.Gdal;

/// <summary>Numbered as GDALRATFieldUsage is.</summary>
internal enum ColumnUsage
{
    Generic = 0,
    PixelCount = 1,
    Name = 2,
    Value = 5,
    Red = 6,
    Green = 7,
    Blue = 8,
}

internal sealed record AttributeColumn(string Name, ColumnUsage Usage, string[] Cells);

/// <summary>A raster attribute table: a row for each value of the raster.</summary>
/// <param name="FirstValue">This is the value of the first row, if no column holds the values and the rows count them.</param>
internal sealed record AttributeTable(AttributeColumn[] Columns, long FirstValue = 0)
{
    // A table of more rows is a histogram or a list of objects, and no legend.
    private const int MostRows = 70_000;

    /// <summary>Reads a band's table, or gives null if it has none.</summary>
    public static AttributeTable? Of(nint band)
    {
        nint table = Native.GDALGetDefaultRAT(band);
        int rows = table == 0 ? 0 : Native.GDALRATGetRowCount(table);
        if (rows is 0 or > MostRows)
        {
            return null;
        }

        var columns = new AttributeColumn[Native.GDALRATGetColumnCount(table)];
        for (int column = 0; column < columns.Length; column++)
        {
            string name = Native.Text(Native.GDALRATGetNameOfCol(table, column));
            string[] cells = [.. Enumerable.Range(0, rows).Select(row => CellAt(table, row, column))];
            columns[column] = new AttributeColumn(name, Native.GDALRATGetUsageOfCol(table, column), cells);
        }

        bool isBinned = Native.GDALRATGetLinearBinning(table, out double first, out _) != 0;
        return new AttributeTable(columns, isBinned ? (long)Math.Ceiling(first) : 0);
    }

    /// <returns>GDAL's status.</returns>
    public int WriteTo(nint band)
    {
        nint table = Native.GDALCreateRasterAttributeTable();
        _ = Native.GDALRATSetTableType(table, Native.ThematicTable);
        foreach (var column in Columns)
        {
            _ = Native.GDALRATCreateColumn(table, column.Name, TypeOf(column), column.Usage);
        }

        Native.GDALRATSetRowCount(table, Columns[0].Cells.Length);
        foreach (var (index, column) in Columns.Index())
        {
            foreach (var (row, cell) in column.Cells.Index())
            {
                Native.GDALRATSetValueAsString(table, row, index, cell);
            }
        }

        int status = Native.GDALSetDefaultRAT(band, table);
        Native.GDALDestroyRasterAttributeTable(table);
        return status;
    }

    private static int TypeOf(AttributeColumn column)
    {
        if (column.Usage == ColumnUsage.Name)
        {
            return Native.TextColumn;
        }

        bool fitsIntegers =
            column.Usage != ColumnUsage.PixelCount && column.Cells.All(cell => int.TryParse(cell, out _));
        return fitsIntegers ? Native.IntegerColumn : Native.RealColumn;
    }

    /// <summary>ERDAS writes the Windows code page, and does not say which.</summary>
    private static unsafe string CellAt(nint table, int row, int column)
    {
        var bytes = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(
            (byte*)Native.GDALRATGetValueAsString(table, row, column)
        );
        return (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);
    }
}
