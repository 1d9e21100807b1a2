namespace SidecarRs.Geo.Gdal;

/// <summary>Reads what only GDAL can reach: the members of archives, and files behind URLs.</summary>
internal static unsafe class VirtualFiles
{
    /// <summary>Gives the file's length, or null if it cannot be opened.</summary>
    public static long? Length(Source source)
    {
        nint file = Open(source);
        if (file == 0)
        {
            return null;
        }

        long length = LengthOf(file);
        _ = Native.VSIFCloseL(file);
        return length;
    }

    public static Stream OpenStream(Source source)
    {
        nint file = Open(source);
        if (file == 0)
        {
            throw source.Unreadable("a file", LastError("it was not found"));
        }

        return new VirtualStream(file, LengthOf(file)) { Position = 0 };
    }

    public static byte[] ReadStart(Source source, int count)
    {
        nint file = Open(source);
        if (file == 0)
        {
            throw source.Unreadable("a file", LastError("it was not found"));
        }

        try
        {
            long length = Math.Min(count, LengthOf(file));
            if (length > Source.LargestWholeFile)
            {
                throw source.TooLarge();
            }

            byte[] bytes = new byte[length];
            _ = Native.VSIFSeekL(file, 0, Native.FromStart);
            bool isWhole = Native.VSIFReadL(bytes, size: 1, (nuint)length, file) == (nuint)length;
            return isWhole ? bytes : throw source.Unreadable("a file", LastError("it is cut short"));
        }
        finally
        {
            _ = Native.VSIFCloseL(file);
        }
    }

    /// <summary>Tells whether the bytes are zeros, and false if some cannot be read. The sign of a floating-point zero does not count.</summary>
    public static bool HasZerosAt(Source source, IEnumerable<long> places, int length)
    {
        const byte Sign = 0x80;

        nint file = Open(source);
        if (file == 0)
        {
            return false;
        }

        byte[] bytes = new byte[length];
        bool IsZeroAt(long place) =>
            Native.VSIFSeekL(file, (ulong)place, Native.FromStart) == Native.Success
            && Native.VSIFReadL(bytes, size: 1, (nuint)length, file) == (nuint)length
            && bytes.All(one => one == 0 || (one == Sign && length >= sizeof(float)));

        bool areZeros = places.All(IsZeroAt);
        _ = Native.VSIFCloseL(file);
        return areZeros;
    }

    /// <summary>The paths of all files below a folder or in an archive, from there.</summary>
    public static string[] List(string folder)
    {
        GdalLibrary.Begin();
        nint* list = Native.VSIReadDirRecursive(folder);
        string[] paths = Native.TextList(list);
        Native.CSLDestroy(list);
        return Array.FindAll(paths, path => !path.EndsWith('/'));
    }

    /// <summary>GDAL remembers what a URL answered, failures too, for as long as the server runs.</summary>
    public static void Forget(Source source)
    {
        if (source.IsRemote)
        {
            GdalLibrary.Begin();
            Native.VSICurlPartialClearCache(source.Beside("").GdalPath.TrimEnd('/'));
        }
    }

    public static string LastError(string otherwise)
    {
        string ofFile = Native.Text(Native.VSIGetLastErrorMsg());
        if (ofFile.Length > 0)
        {
            return ofFile;
        }

        return GdalLibrary.Failed ? GdalLibrary.LastError : otherwise;
    }

    private static nint Open(Source source)
    {
        source.Confinement?.Check(source);
        GdalLibrary.Begin();
        Native.VSIErrorReset();
        using var unlisted = RemoteSideFiles.WithoutListing(source.IsRemote);
        return Native.VSIFOpenExL(source.GdalPath, "rb", setError: 1);
    }

    private static long LengthOf(nint file)
    {
        _ = Native.VSIFSeekL(file, 0, Native.FromEnd);
        return (long)Math.Min(long.MaxValue, Native.VSIFTellL(file));
    }
}
