using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Gdal;

/// <summary>Knows where QGIS, OSGeo4W and the package managers put GDAL and its data.</summary>
internal static partial class GdalSearch
{
    // The number in libgdal.so.28 rises by one with each minor version; 28 is GDAL 3.2.
    private const int OldestLinuxNumber = 28;
    private const int NewestLinuxNumber = 57;

    // These lead from the library's folder: in OSGeo4W and QGIS for Windows, in Conda, and in the new and the old macOS bundle.
    private static readonly string[] ProjFolders =
    [
        "../share/proj",
        "../Resources/qgis/proj",
        "../Resources/proj",
        "../../Resources/proj",
    ];

    private static readonly string[] GdalFolders =
    [
        "../apps/gdal/share/gdal",
        "../share/gdal",
        "../Resources/qgis/gdal",
        "../Resources/gdal",
        "../../Resources/gdal",
    ];

    /// <summary>Paths and names to try, the most likely first. Not all of them are GDAL.</summary>
    public static IEnumerable<string> Candidates()
    {
        if (OperatingSystem.IsWindows())
        {
            return WindowsFolders().SelectMany(folder => FilesIn(folder, "gdal*.dll"));
        }

        if (OperatingSystem.IsMacOS())
        {
            string ownApplications = Path.Join(
                Environment.GetFolderPath(Environment.SpecialFolder.UserProfile),
                "Applications"
            );
            return
            [
                "libgdal.dylib",
                "/opt/homebrew/lib/libgdal.dylib",
                "/usr/local/lib/libgdal.dylib",
                .. InMacBundles("/Applications"),
                .. InMacBundles(ownApplications),
            ];
        }

        // Without a development package Linux has only the numbered name.
        List<string> names = ["libgdal.so"];
        for (int number = NewestLinuxNumber; number >= OldestLinuxNumber; number--)
        {
            names.Add($"libgdal.so.{number}");
        }

        return names;
    }

    /// <summary>The folder of coordinate systems that was installed with a library, if there is one.</summary>
    public static string? ProjDataOf(string library) => FolderWith("proj.db", library, ProjFolders);

    public static string? GdalDataOf(string library) => FolderWith("gdalvrt.xsd", library, GdalFolders);

    internal static IEnumerable<string> InMacBundles(string applications)
    {
        foreach (string bundle in NewestFirst(applications, "QGIS*.app"))
        {
            foreach (string folder in (string[])["Contents/Frameworks", "Contents/MacOS/lib"])
            {
                foreach (string library in FilesIn(Path.Join(bundle, folder), "libgdal*.dylib"))
                {
                    yield return library;
                }
            }
        }
    }

    private static IEnumerable<string> WindowsFolders()
    {
        // What the user has set up comes before what is merely installed.
        if (Environment.GetEnvironmentVariable("OSGEO4W_ROOT") is { Length: > 0 } root)
        {
            yield return Path.Join(root, "bin");
        }

        foreach (string folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(';'))
        {
            yield return folder.Trim('"');
        }

        string programFiles = Environment.GetFolderPath(Environment.SpecialFolder.ProgramFiles);
        string ownPrograms = Path.Join(
            Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData),
            "Programs"
        );
        string systemDrive = Path.GetPathRoot(Environment.SystemDirectory) ?? @"C:\";
        foreach (string parent in (string[])[programFiles, systemDrive, ownPrograms])
        {
            foreach (string installation in NewestFirst(parent, "QGIS*").Concat(NewestFirst(parent, "OSGeo4W*")))
            {
                yield return Path.Join(installation, "bin");
            }
        }
    }

    private static IEnumerable<string> NewestFirst(string parent, string pattern)
    {
        string[] folders = Directory.Exists(parent)
            ? Directory.GetDirectories(parent, pattern, new EnumerationOptions())
            : [];
        return folders.OrderByDescending(VersionOrder, StringComparer.Ordinal);
    }

    private static IEnumerable<string> FilesIn(string folder, string pattern)
    {
        string[] files = Directory.Exists(folder)
            ? Directory.GetFiles(Path.GetFullPath(folder), pattern, new EnumerationOptions())
            : [];
        return files.OrderByDescending(VersionOrder, StringComparer.Ordinal);
    }

    // The numbers in a name, padded so that "QGIS 3.40" sorts after "QGIS 3.8".
    private static string VersionOrder(string path)
    {
        var numbers = Number().Matches(Path.GetFileName(path));
        return string.Concat(numbers.Select(number => number.Value.PadLeft(8, '0')));
    }

    private static string? FolderWith(string file, string library, string[] relativeFolders)
    {
        if (!Path.IsPathFullyQualified(library))
        {
            return null;
        }

        string libraryFolder = Path.GetDirectoryName(library)!;
        var folders = relativeFolders.Select(relative => Path.GetFullPath(relative, libraryFolder));
        return folders.FirstOrDefault(folder => File.Exists(Path.Join(folder, file)));
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();
}
