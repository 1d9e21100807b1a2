using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Gdal;

internal static partial class Native
{
    // GDALRATFieldType.
    public const int IntegerColumn = 0;
    public const int RealColumn = 1;
    public const int TextColumn = 2;

    public const int ThematicTable = 0;

    [LibraryImport(Library)]
    public static partial nint GDALGetDefaultRAT(nint band);

    [LibraryImport(Library)]
    public static partial int GDALSetDefaultRAT(nint band, nint table);

    [LibraryImport(Library)]
    public static partial nint GDALCreateRasterAttributeTable();

    [LibraryImport(Library)]
    public static partial void GDALDestroyRasterAttributeTable(nint table);

    [LibraryImport(Library)]
    public static partial int GDALRATSetTableType(nint table, int type);

    [LibraryImport(Library)]
    public static partial int GDALRATGetColumnCount(nint table);

    [LibraryImport(Library)]
    public static partial int GDALRATGetRowCount(nint table);

    [LibraryImport(Library)]
    public static partial nint GDALRATGetNameOfCol(nint table, int column);

    [LibraryImport(Library)]
    public static partial ColumnUsage GDALRATGetUsageOfCol(nint table, int column);

    [LibraryImport(Library)]
    public static partial int GDALRATGetLinearBinning(nint table, out double first, out double step);

    [LibraryImport(Library)]
    public static partial nint GDALRATGetValueAsString(nint table, int row, int column);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALRATCreateColumn(nint table, string name, int type, ColumnUsage usage);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void GDALRATSetValueAsString(nint table, int row, int column, string value);

    [LibraryImport(Library)]
    public static partial void GDALRATSetRowCount(nint table, int rows);
}
