using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Gdal;

/// <summary>Finds, loads and sets up GDAL, once per process and only when a tool needs it.</summary>
public static class GdalLibrary
{
    private const string LibraryVariable = "SIDECAR_RS_GDAL";
    private const int OldestVersion = 3_02_00_00;
    private const long CacheBytes = 128 << 20;

    private static readonly Lazy<string> LoadedVersion = new(Load);

    private static string loadedName = "";

    /// <summary>Loads the library if need be.</summary>
    public static string Version => LoadedVersion.Value;

    /// <summary>The file that was loaded; where the system does not tell, the name that it was asked for.</summary>
    public static string Location => Process.GetCurrentProcess().Modules.Cast<ProcessModule>()
        .FirstOrDefault(module => module.ModuleName.StartsWith(Path.GetFileName(loadedName), StringComparison.Ordinal))?.FileName ?? loadedName;

    /// <summary>This thread's latest error.</summary>
    internal static string LastError => Native.Text(Native.CPLGetLastErrorMsg()) is { Length: > 0 } message ? message.ReplaceLineEndings(" ") : "no cause given";

    internal static bool Failed => Native.CPLGetLastErrorType() >= Native.Failure;

    /// <summary>Loads the library on another core while the program starts. A failure shows at the first use.</summary>
    public static void Preload() => Task.Run(() => Version);

    public static bool HasDriver(string name)
    {
        Begin();
        return Native.GDALGetDriverByName(name) != 0;
    }

    /// <summary>Comes before every call that may be a thread's first, or whose failure shows only in <see cref="Failed"/>.</summary>
    internal static void Begin()
    {
        _ = Version;
        Native.CPLErrorReset();
    }

    private static string Load()
    {
        string? named = Environment.GetEnvironmentVariable(LibraryVariable) is { Length: > 0 } value ? value : null;
        nint library = 0;
        loadedName = (named is null ? Candidates() : [named]).FirstOrDefault(name => NativeLibrary.TryLoad(name, out library), "");
        if (library == 0 || !NativeLibrary.TryGetExport(library, "CPLQuietErrorHandler", out nint quietHandler))
        {
            throw new InputException("GDAL", named is null
                ? $"its library was not found; install QGIS or GDAL (gdal-bin on Debian), or set {LibraryVariable} to the library's path."
                : $"'{named}' cannot be loaded as its library ({WhyNotLoaded(named)}); correct {LibraryVariable}, or unset it to use the system's GDAL.");
        }

        NativeLibrary.SetDllImportResolver(typeof(Native).Assembly, (name, _, _) => name == Native.Library ? library : 0);
        string version = Native.Text(Native.GDALVersionInfo("RELEASE_NAME"));
        int number = int.Parse(Native.Text(Native.GDALVersionInfo("VERSION_NUM")));
        if (number < OldestVersion)
        {
            throw new InputException("GDAL", $"version {version} is too old; install 3.2 or later.");
        }

        Native.CPLSetErrorHandler(quietHandler);
        Native.GDALAllRegister();

        // These crash when they read band-interleaved files on threads of their own. Tiles are read on all cores anyway.
        if (number is >= 3_06_00_00 and < 3_07_01_00)
        {
            Native.CPLSetConfigOption("GDAL_NUM_THREADS", "1");
        }

        // GDAL's own default is 5% of the machine's memory, and tiles are read only once.
        if (Environment.GetEnvironmentVariable("GDAL_CACHEMAX") is null)
        {
            Native.GDALSetCacheMax64(CacheBytes);
        }

        return version;
    }

    private static string WhyNotLoaded(string name)
    {
        try
        {
            NativeLibrary.Load(name);
            return "it is not GDAL";
        }
        catch (Exception failure) when (failure is DllNotFoundException or BadImageFormatException)
        {
            // The system's own reason follows .NET's general advice.
            return failure.Message.Trim().Split('\n')[^1];
        }
    }

    private static IEnumerable<string> Candidates()
    {
        if (OperatingSystem.IsWindows())
        {
            string[] folders = [Path.Join(Environment.GetEnvironmentVariable("OSGEO4W_ROOT"), "bin"), .. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(';')];
            return folders.Where(Directory.Exists).SelectMany(folder => Directory.GetFiles(folder, "gdal*.dll").OrderDescending());
        }

        // Without a development package Linux has only the numbered name; 28 is GDAL 3.2.
        return OperatingSystem.IsMacOS()
            ? ["libgdal.dylib", "/opt/homebrew/lib/libgdal.dylib", "/usr/local/lib/libgdal.dylib", "/Applications/QGIS.app/Contents/MacOS/lib/libgdal.dylib"]
            : ["libgdal.so", .. Enumerable.Range(28, 30).Reverse().Select(number => $"libgdal.so.{number}")];
    }
}
