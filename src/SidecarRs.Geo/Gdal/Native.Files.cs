using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Gdal;

internal static unsafe partial class Native
{
    // Where VSIFSeekL counts from.
    public const int FromStart = 0;
    public const int FromEnd = 2;

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint VSIFOpenExL(string path, string mode, int setError);

    [LibraryImport(Library)]
    public static partial int VSIFCloseL(nint file);

    [LibraryImport(Library)]
    public static partial int VSIFSeekL(nint file, ulong offset, int from);

    [LibraryImport(Library)]
    public static partial ulong VSIFTellL(nint file);

    [LibraryImport(Library)]
    public static partial nuint VSIFReadL(Span<byte> buffer, nuint size, nuint count, nint file);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint* VSIReadDirRecursive(string path);

    [LibraryImport(Library)]
    public static partial nint VSIGetLastErrorMsg();

    [LibraryImport(Library)]
    public static partial void VSIErrorReset();

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void VSICurlPartialClearCache(string prefix);

    [LibraryImport(Library)]
    public static partial void CSLDestroy(nint* list);
}
