using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Gdal;

/// <summary>
/// Keeps GDAL from following a file's pointers to other files or addresses. GDAL's settings are global, so this holds
/// for the whole process.
/// </summary>
public static partial class GdalConfinement
{
    private const string Formats = "GeoTIFF, JPEG 2000, ENVI, GeoPackage, Shapefile, FlatGeobuf, CSV and Excel";

    // GeoJSON is absent because its CRS can be a link. The last two make the reports' pictures.
    private static readonly string[] Drivers =
    [
        "GTiff",
        "JP2OpenJPEG",
        "ENVI",
        "GPKG",
        "ESRI Shapefile",
        "FlatGeobuf",
        "MEM",
        "PNG",
    ];

    /// <summary>The process is a shared server, which reaches no other address.</summary>
    internal static bool IsOn { get; private set; }

    /// <summary>This must be called before the first job.</summary>
    public static void TurnOn()
    {
        GdalLibrary.Begin();
        nint[] registered = [.. Enumerable.Range(0, Native.GDALGetDriverCount()).Select(Native.GDALGetDriver)];
        nint[] allowed = Array.ConvertAll(Drivers, Native.GDALGetDriverByName);
        foreach (nint driver in registered.Except(allowed))
        {
            Native.GDALDeregisterDriver(driver);
        }

        // SpatiaLite's virtual tables let a GeoPackage read any file.
        Native.CPLSetConfigOption("SPATIALITE_LOAD", "NO");
        Native.CPLSetConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
        IsOn = true;
    }

    /// <summary>The one place where GDAL opens an input.</summary>
    internal static DatasetHandle Open(Source source, uint flags, string?[]? options = null)
    {
        source.Confinement?.Check(source);
        Integrity.CheckMember(source);
        string[]? sideFiles = RemoteSideFiles.Find(source);
        var dataset = OpenAmong(sideFiles, source, flags, options);
        if (sideFiles is not null && !dataset.IsInvalid && !IsPlaced(dataset))
        {
            // Its place may be in a world file or the like, for which GDAL knows many names.
            dataset.Dispose();
            RemoteSideFiles.Find(source with { IsAsset = false });
            dataset = OpenAmong(sideFiles: null, source, flags, options);
        }
        else if (sideFiles is [_, ..] && !dataset.IsInvalid)
        {
            RemoteSideFiles.RuleOutVendorFiles(dataset, source);
        }

        // Asked before anything that makes GDAL look for overviews or masks.
        if (IsOn && !dataset.IsInvalid && Native.GDALGetMetadataItem(dataset, "OVERVIEW_FILE", "OVERVIEWS") != 0)
        {
            dataset.Dispose();
            throw source.Fault(
                $"'{source.Name}' names another file for its overviews, which this server does not follow; "
                    + "save it anew as a plain GeoTIFF."
            );
        }

        if (!dataset.IsInvalid && source is { IsRemote: false, Outputs.IsEmpty: false })
        {
            ProtectFiles(dataset, source);
        }

        return dataset;
    }

    /// <summary>Lists the files that make up a data set, the main one first.</summary>
    internal static unsafe string[] FilesOf(DatasetHandle dataset)
    {
        nint* list = Native.GDALGetFileList(dataset);
        string[] paths = Native.TextList(list);
        Native.CSLDestroy(list);
        return paths;
    }

    /// <summary>A VRT lists the VRTs that it is made of, but not their files. This lists those too.</summary>
    internal static List<string> AllFilesOf(DatasetHandle dataset)
    {
        var paths = new List<string>(FilesOf(dataset));
        for (int next = 1; next < paths.Count; next++)
        {
            if (paths[next].EndsWith(".vrt", StringComparison.OrdinalIgnoreCase))
            {
                using var inner = Native.GDALOpenEx(
                    paths[next],
                    Native.OpenRaster,
                    drivers: 0,
                    options: null,
                    siblings: null
                );
                paths.AddRange(inner.IsInvalid ? [] : [.. FilesOf(inner).Except(paths)]);
            }
        }

        return paths;
    }

    /// <param name="expected">What it should have been: "a raster".</param>
    internal static InputException Unopened(Source source, string expected)
    {
        string cause = GdalLibrary.LastError;
        if (IsOn && Native.GDALIdentifyDriverEx(source.GdalPath, flags: 0, drivers: 0, siblings: 0) == 0)
        {
            cause = $"this server reads only {Formats}, since other formats can point at further files";
        }

        return OtherFormats.Refuse(source, expected) ?? source.Unreadable(expected, cause);
    }

    /// <summary>PROJ would open the grid that a CRS names.</summary>
    internal static void CheckCrs(string name, string wkt)
    {
        if (IsOn && NamesAPath().IsMatch(wkt))
        {
            throw new InputException(
                "CRS",
                $"'{name}' names a file by its path or address, which this server does not follow; "
                    + "reproject the layer to a CRS with an EPSG code."
            );
        }
    }

    /// <param name="sideFiles">If these names are given, GDAL looks for no other file.</param>
    private static DatasetHandle OpenAmong(string[]? sideFiles, Source source, uint flags, string?[]? options)
    {
        GdalLibrary.Begin();
        GdalDependencies.SilenceHdf5(source);
        using var unlisted = RemoteSideFiles.WithoutListing(sideFiles is not null);
        string?[]? siblings = sideFiles is null ? null : [source.Name, .. sideFiles, null];
        return Native.GDALOpenEx(source.GdalPath, flags, drivers: 0, options, siblings);
    }

    private static bool IsPlaced(DatasetHandle dataset) =>
        Native.GDALGetGeoTransform(dataset, out _) == Native.Success && Native.GDALGetSpatialRef(dataset) != 0;

    private static void ProtectFiles(DatasetHandle dataset, Source source)
    {
        try
        {
            AllFilesOf(dataset).ForEach(path => source.Outputs!.Protect(path, source));
        }
        catch (InputException)
        {
            dataset.Dispose();
            throw;
        }
    }

    [GeneratedRegex(
        """PARAMETERFILE\[[^\]]*[/\\]|GEOIDMODEL\[[^\]]*[/\\]|(grids?|init|file|model)\s*=[^\]]*[/\\]""",
        RegexOptions.IgnoreCase | RegexOptions.NonBacktracking
    )]
    private static partial Regex NamesAPath();
}
