using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Gdal;

/// <summary>
/// GDAL's C API, as far as version 3.2 has it. What we own is a safe handle; a plain pointer is borrowed
/// from its owner. A list of strings ends with null.
/// </summary>
internal static unsafe partial class Native
{
    public const string Library = "gdal";

    // Results of calls. From CE_Failure upwards a CPLErr is an error; below it, at most a warning.
    public const int Success = 0;
    public const int Failure = 3;

    // Flags of GDALOpenEx.
    public const uint OpenForUpdate = 0x01;
    public const uint OpenRaster = 0x02;
    public const uint OpenVector = 0x04;
    public const uint OpenVerbose = 0x40;

    public static string Text(nint text) => Marshal.PtrToStringUTF8(text) ?? "";

    /// <summary>Reads a list of key=value.</summary>
    public static Dictionary<string, string> Items(nint* list)
    {
        var items = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (string item in TextList(list))
        {
            string[] keyAndValue = item.Split('=', 2);
            items[keyAndValue[0]] = keyAndValue[^1];
        }

        return items;
    }

    public static string[] TextList(nint* list)
    {
        var items = new List<string>();
        for (; list is not null && *list != 0; list++)
        {
            items.Add(Text(*list));
        }

        return [.. items];
    }

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALVersionInfo(string request);

    [LibraryImport(Library)]
    public static partial void GDALAllRegister();

    [LibraryImport(Library)]
    public static partial int GDALGetDriverCount();

    [LibraryImport(Library)]
    public static partial nint GDALGetDriver(int index);

    [LibraryImport(Library)]
    public static partial void GDALDeregisterDriver(nint driver);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void CPLSetConfigOption(string name, string value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void OSRSetPROJSearchPaths(string?[] folders);

    [LibraryImport(Library)]
    public static partial void GDALSetCacheMax64(long bytes);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void CPLSetThreadLocalConfigOption(string name, string? value);

    [LibraryImport(Library)]
    public static partial nint CPLSetErrorHandler(nint handler);

    [LibraryImport(Library)]
    public static partial void CPLPushErrorHandler(delegate* unmanaged<int, int, nint, void> handler);

    [LibraryImport(Library)]
    public static partial void CPLPopErrorHandler();

    [LibraryImport(Library)]
    public static partial void CPLErrorReset();

    [LibraryImport(Library)]
    public static partial int CPLGetLastErrorType();

    [LibraryImport(Library)]
    public static partial nint CPLGetLastErrorMsg();

    [LibraryImport(Library)]
    public static partial void VSIFree(nint memory);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGetDriverByName(string name);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALIdentifyDriverEx(string path, uint flags, nint drivers, nint siblings);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial DatasetHandle GDALOpenEx(
        string path,
        uint flags,
        nint drivers,
        string?[]? options,
        string?[]? siblings
    );

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial DatasetHandle GDALCreate(
        nint driver,
        string path,
        int width,
        int height,
        int bands,
        PixelType type,
        string?[]? options
    );

    [LibraryImport(Library)]
    public static partial void GDALClose(nint dataset);

    [LibraryImport(Library)]
    public static partial nint* GDALGetFileList(DatasetHandle dataset);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGetInternalHandle(DatasetHandle dataset, string request);

    [LibraryImport(Library)]
    public static partial nint OGR_L_GetGeometryColumn(nint layer);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial CrsHandle OSRNewSpatialReference(string wkt);

    [LibraryImport(Library)]
    public static partial int OSRImportFromEPSG(CrsHandle crs, int code);

    [LibraryImport(Library)]
    public static partial void OSRRelease(nint crs);

    [LibraryImport(Library)]
    public static partial void OSRSetAxisMappingStrategy(CrsHandle crs, int strategy);

    [LibraryImport(Library)]
    public static partial int OSRIsSame(CrsHandle first, CrsHandle second);

    [LibraryImport(Library)]
    public static partial nint OSRGetName(nint crs);

    [LibraryImport(Library)]
    public static partial int OSRIsGeographic(nint crs);

    [LibraryImport(Library)]
    public static partial double OSRGetLinearUnits(nint crs, nint name);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int OSRExportToWktEx(nint crs, out nint wkt, string?[] options);

    [LibraryImport(Library)]
    public static partial TransformationHandle OCTNewCoordinateTransformation(CrsHandle from, CrsHandle to);

    [LibraryImport(Library)]
    public static partial void OCTDestroyCoordinateTransformation(nint transformation);

    [LibraryImport(Library)]
    public static partial int OCTTransformEx(
        TransformationHandle transformation,
        int count,
        Span<double> x,
        Span<double> y,
        nint z,
        Span<int> succeeded
    );
}
