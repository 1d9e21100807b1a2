using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Gdal;

/// <summary>Finds, loads and sets up GDAL, once per process and only when a tool needs it.</summary>
public static class GdalLibrary
{
    private const string LibraryVariable = "SIDECAR_RS_GDAL";
    private const int OldestVersion = 3_02_00_00;
    private const long CacheBytes = 128 << 20;

    // Two rows of blocks of ten Sentinel-2 bands fit, as tiles with a margin need.
    private const long EnlargedCacheBytes = 480 << 20;

    private static readonly Lazy<string> LoadedVersion = new(Load);

    private static string loadedName = "";
    private static nint loadedLibrary;
    private static int wishesForLargeCache;

    /// <summary>Loads the library if need be.</summary>
    public static string Version => LoadedVersion.Value;

    /// <summary>The file that was loaded; where the system does not tell, the name that it was asked for.</summary>
    public static string Location
    {
        get
        {
            string name = Path.GetFileName(loadedName);
            var modules = Process.GetCurrentProcess().Modules.Cast<ProcessModule>();
            var loaded = modules.FirstOrDefault(module => module.ModuleName.StartsWith(name, StringComparison.Ordinal));
            return loaded?.FileName ?? loadedName;
        }
    }

    /// <summary>This thread's latest error.</summary>
    internal static string LastError
    {
        get
        {
            string message = Native.Text(Native.CPLGetLastErrorMsg());
            return message.Length > 0 ? message.ReplaceLineEndings(" ") : "no cause given";
        }
    }

    /// <summary>Whether this thread has had an error since <see cref="Begin"/>.</summary>
    internal static bool Failed => Native.CPLGetLastErrorType() >= Native.Failure;

    /// <summary>Loads the library on another core while the program starts. A failure shows at the first use.</summary>
    public static void Preload() => Task.Factory.StartNew(() => Version, TaskCreationOptions.LongRunning);

    public static bool HasDriver(string name)
    {
        Begin();
        return Native.GDALGetDriverByName(name) != 0;
    }

    /// <summary>
    /// Comes before every call that may be a thread's first, or whose failure shows only in <see cref="Failed"/>.
    /// </summary>
    internal static void Begin()
    {
        _ = Version;
        Native.CPLErrorReset();
    }

    /// <summary>Counts a reader that needs a larger cache, or with -1 one that has ended. The analyst's own size stands.</summary>
    internal static void EnlargeCache(int readers)
    {
        wishesForLargeCache += readers;

        // GDAL's own default is 5% of the machine's memory, and tiles are read only once.
        if (Environment.GetEnvironmentVariable("GDAL_CACHEMAX") is null)
        {
            Native.GDALSetCacheMax64(wishesForLargeCache > 0 ? EnlargedCacheBytes : CacheBytes);
        }
    }

    /// <summary>Finds a function of a library that GDAL has brought into the process. It gives 0 if there is none.</summary>
    internal static nint FindInDependency(string dependency, string function)
    {
        // Only Windows does not look in a library's dependencies by itself.
        nint library = loadedLibrary;
        if (OperatingSystem.IsWindows())
        {
            var modules = Process.GetCurrentProcess().Modules.Cast<ProcessModule>();
            library = modules
                .FirstOrDefault(module =>
                    module.ModuleName.Equals($"{dependency}.dll", StringComparison.OrdinalIgnoreCase)
                )
                ?.BaseAddress
                ?? library;
        }

        return NativeLibrary.TryGetExport(library, function, out nint address) ? address : 0;
    }

    private static string Load()
    {
        string? named = Variable(LibraryVariable);
        var (found, library) = named is null ? LoadFirstFound() : (named, LoadNamed(named));
        (loadedName, loadedLibrary) = (found, library);
        NativeLibrary.SetDllImportResolver(typeof(Native).Assembly, (name, _, _) =>
            name == Native.Library ? library : 0
        );

        string version = Native.Text(Native.GDALVersionInfo("RELEASE_NAME"));
        int number = VersionNumber(library);
        if (number < OldestVersion)
        {
            throw new InputException("GDAL", $"version {version} is too old; install 3.2 or later.");
        }

        Native.CPLSetErrorHandler(NativeLibrary.GetExport(library, "CPLQuietErrorHandler"));
        PointAtOwnData(wasNamed: named is not null);
        Native.GDALAllRegister();
        LimitThreadsAndCache(number);
        SetUpVirtualFiles();

        // The newest GDAL would put a map's attribute table into a tag of the TIFF, where older programs do not look.
        Native.CPLSetConfigOption("GTIFF_WRITE_RAT_TO_PAM", "YES");

        // As the rest of a file is compressed. GDAL's default takes several times as long.
        Native.CPLSetConfigOption("ZLEVEL_OVERVIEW", "1");
        return version;
    }

    private static void LimitThreadsAndCache(int versionNumber)
    {
        // These versions crash when they read band-interleaved files on threads of their own. Tiles are read on all
        // cores anyway.
        if (versionNumber is >= 3_06_00_00 and < 3_07_01_00)
        {
            Native.CPLSetConfigOption("GDAL_NUM_THREADS", "1");
        }

        EnlargeCache(readers: 0);
    }

    private static void SetUpVirtualFiles()
    {
        // GDAL would leave a file of its own beside each .tar.gz that it reads.
        Native.CPLSetConfigOption("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO");

        // It would also wait for ever for a server that has fallen silent, and never ask a busy one again. Times are in seconds.
        (string Name, string Value)[] patience =
        [
            ("GDAL_HTTP_LOW_SPEED_TIME", "60"),
            ("GDAL_HTTP_LOW_SPEED_LIMIT", "1"),
            ("GDAL_HTTP_MAX_RETRY", "3"),
            ("GDAL_HTTP_RETRY_DELAY", "0.2"),
        ];
        foreach (var (name, value) in patience)
        {
            Native.CPLSetConfigOption(name, Variable(name) ?? value);
        }
    }

    private static nint LoadNamed(string name)
    {
        string cause = "it is not GDAL";
        try
        {
            nint library = NativeLibrary.Load(name);
            if (VersionNumber(library) > 0)
            {
                return library;
            }
        }
        catch (Exception failure) when (failure is DllNotFoundException or BadImageFormatException)
        {
            // The system's own reason follows .NET's general advice.
            cause = failure.Message.Trim().Split('\n')[^1];
        }

        throw new InputException(
            "GDAL",
            $"'{name}' cannot be loaded as its library ({cause}); "
                + $"correct {LibraryVariable}, or unset it to use the system's GDAL."
        );
    }

    private static (string Name, nint Library) LoadFirstFound()
    {
        string? tooOld = null;
        foreach (string name in GdalSearch.Candidates())
        {
            if (!NativeLibrary.TryLoad(name, out nint library))
            {
                continue;
            }

            int number = VersionNumber(library);
            if (number >= OldestVersion)
            {
                return (name, library);
            }

            if (number > 0)
            {
                tooOld ??= name;
            }

            // Left loaded, the libraries that it brought would be taken for the next candidate's.
            NativeLibrary.Free(library);
        }

        string cause = tooOld is null ? "its library was not found" : $"'{tooOld}' is older than version 3.2";
        string remedy = OperatingSystem.IsLinux()
            ? "install QGIS or GDAL (gdal-bin on Debian)"
            : "install QGIS 3.22 or later";
        throw new InputException("GDAL", $"{cause}; {remedy}, or set {LibraryVariable} to the library's path.");
    }

    /// <returns>The version, or zero for a library that is not GDAL.</returns>
    private static unsafe int VersionNumber(nint library)
    {
        if (!NativeLibrary.TryGetExport(library, "GDALVersionInfo", out nint export))
        {
            return 0;
        }

        var versionInfo = (delegate* unmanaged<byte*, nint>)export;
        fixed (byte* request = "VERSION_NUM\0"u8)
        {
            return int.Parse(Native.Text(versionInfo(request)));
        }
    }

    // Outside QGIS's own shell nothing tells its GDAL where the coordinate systems are. On Windows the variables often
    // name another program's data, such as PostGIS's, so they come first only where the library was named too.
    private static void PointAtOwnData(bool wasNamed)
    {
        string? projVariable = Variable("PROJ_DATA") ?? Variable("PROJ_LIB");
        bool projVariableWins = wasNamed && projVariable is not null;
        if (!projVariableWins && GdalSearch.ProjDataOf(loadedName) is { } projData)
        {
            // The variable's folders may still hold grids.
            string[] others = projVariable?.Split(Path.PathSeparator) ?? [];
            Native.OSRSetPROJSearchPaths([projData, .. others, null]);
        }

        bool gdalVariableWins = wasNamed && Variable("GDAL_DATA") is not null;
        if (!gdalVariableWins && GdalSearch.GdalDataOf(loadedName) is { } gdalData)
        {
            Native.CPLSetConfigOption("GDAL_DATA", gdalData);
        }
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
