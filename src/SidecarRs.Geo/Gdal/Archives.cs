namespace SidecarRs.Geo.Gdal;

/// <summary>ZIP and TAR files, read where they are. GDAL follows no link in them.</summary>
internal static class Archives
{
    private static readonly string[] RasterExtensions =
    [
        ".tif",
        ".tiff",
        ".jp2",
        ".img",
        ".bsq",
        ".bil",
        ".bip",
        ".dat",
    ];

    // A training file of the Semi-Automatic Classification Plugin is a ZIP file that holds a GeoPackage.
    private static readonly string[] ZipExtensions = [".zip", ".scp", ".scpx"];

    private static readonly string[] LayerExtensions = [".shp", ".gpkg", ".geojson", ".kml", ".fgb"];

    // GDAL opens these unasked, and they can name further files. A shared server takes none as an upload either.
    private static readonly string[] PointingExtensions = [".ovr", ".msk", ".aux"];

    public static bool IsArchive(Source source) =>
        source.Archive is null
        && !source.Path.StartsWith("/vsizip/", StringComparison.Ordinal)
        && !source.Path.StartsWith("/vsitar/", StringComparison.Ordinal)
        && (ZipExtensions.Contains(source.Extension) || ArchivePaths.IsTar(source.Name));

    /// <summary>Lists all files in an archive, by name, without those that macOS adds.</summary>
    public static Source[] Members(Source archive)
    {
        archive.Confinement?.Check(archive);
        archive.Outputs?.Protect(archive.Path, archive);
        if (ArchivePaths.IsTar(archive.Name))
        {
            Integrity.CheckTar(archive);
        }

        string root = ArchivePaths.Root(archive.GdalPath);
        string[] paths = VirtualFiles.List(root);
        if (paths.Length == 0)
        {
            throw archive.Unreadable(
                "an archive",
                GdalLibrary.Failed ? GdalLibrary.LastError : "it is empty or cut short"
            );
        }

        bool IsOrdinary(string path) =>
            !path.Contains("__MACOSX", StringComparison.Ordinal)
            && !Path.GetFileName(path).StartsWith("._", StringComparison.Ordinal);
        var ordinary = paths.Where(IsOrdinary).Order(StringComparer.Ordinal);
        Source[] members =
        [
            .. ordinary.Select(path => archive with { Location = $"{root}/{path}", Archive = archive.GdalPath }),
        ];
        if (
            archive.Confinement is not null
            && Array.Find(members, member => PointingExtensions.Contains(member.Extension)) is { } pointing
        )
        {
            throw archive.Fault(
                $"'{archive.Name}' holds '{pointing.Name}', and this server takes no separate overview or mask; "
                    + "pack the archive without it."
            );
        }

        return members;
    }

    public static bool IsRasterName(Source file) => RasterExtensions.Contains(file.Extension);

    /// <summary>The only raster in an archive. Any other source stays as it is.</summary>
    public static Source RasterIn(Source source) =>
        IsArchive(source) && Array.FindAll(Members(source), IsRasterName) is [var only] ? only : source;

    /// <summary>The vector file in an archive that the source names, or the only one. Any other source stays as it is.</summary>
    public static Source LayerIn(Source source)
    {
        Source[] files = IsArchive(source)
            ? Array.FindAll(Members(source), file => LayerExtensions.Contains(file.Extension))
            : [];
        if (files.Length == 0)
        {
            return source;
        }

        string[] names = Array.ConvertAll(files, file => Path.GetFileNameWithoutExtension(file.Name));
        int chosen =
            files.Length == 1
                ? 0
                : Array.FindIndex(names, name => name.Equals(source.LayerName, StringComparison.OrdinalIgnoreCase));
        if (chosen < 0)
        {
            throw source.Fault(
                $"'{source.Name}' has the layers {Phrase.Quoted(names)}; "
                    + $"choose one of them, as in '{source.Name}|layername={names[0]}'."
            );
        }

        string options = source.Location[source.Path.Length..];
        return files[chosen] with { Location = files[chosen].Path + options };
    }

    /// <summary>The files of an archive or a folder; null for any other source.</summary>
    public static Source[]? FilesIn(Source source)
    {
        // A product's metadata lies at most this many folders below the one that was chosen.
        const int DeepestFolder = 1;

        if (IsArchive(source))
        {
            return Members(source);
        }

        if (!source.IsPlainPath || !Directory.Exists(source.Path))
        {
            return null;
        }

        var search = new EnumerationOptions
        {
            RecurseSubdirectories = source.Confinement is null,
            MaxRecursionDepth = DeepestFolder,
        };
        var paths = Directory.EnumerateFiles(source.Path, "*", search).Order(StringComparer.Ordinal);
        return [.. paths.Select(path => source with { Location = path })];
    }
}
