using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Gdal;

/// <summary>Opens what GDAL takes for rasters.</summary>
internal static unsafe class RasterDatasets
{
    // A scale below this packs fractions into whole numbers.
    private const double LargestPackingScale = 0.1;

    /// <param name="overview">The raster's overview with this index is opened in its place.</param>
    public static DatasetHandle Open(Source source, int? overview = null)
    {
        string[] options = overview is null ? [] : [$"OVERVIEW_LEVEL={overview}"];
        var dataset = GdalConfinement.Open(source, Native.OpenRaster | Native.OpenVerbose, [.. options, null]);
        if (!dataset.IsInvalid && HasScaledValidRange(dataset))
        {
            dataset.Dispose();
            dataset = GdalConfinement.Open(
                source,
                Native.OpenRaster | Native.OpenVerbose,
                [.. options, "HONOUR_VALID_RANGE=NO", null]
            );
        }

        return dataset.IsInvalid ? throw GdalConfinement.Unopened(source, "a raster") : dataset;
    }

    /// <summary>Whether a driver for rasters knows the file, without opening it.</summary>
    public static bool IsRecognised(Source source)
    {
        source.Confinement?.Check(source);
        GdalLibrary.Begin();
        GdalDependencies.SilenceHdf5(source);
        return Native.GDALIdentifyDriverEx(source.GdalPath, Native.OpenRaster, drivers: 0, siblings: 0) != 0;
    }

    /// <summary>Gives a text that changes with any of a raster's files. Of a remote file, only the address and the length are known.</summary>
    public static string VersionOf(Source source)
    {
        if (source.IsRemote)
        {
            return $"{source.Location} {VirtualFiles.Length(source)}";
        }

        using var dataset = Open(source);
        var files = GdalConfinement.AllFilesOf(dataset).Append(source.Archive ?? source.Path);
        var versions = files.Select(path =>
            File.Exists(path) && new FileInfo(RealPath.Of(path)) is var file
                ? $"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}"
                : $"{path} {VirtualFiles.Length(source with { Location = path })}"
        );
        return string.Join('\n', [source.Location, .. versions]);
    }

    public static string[] SubdatasetsOf(DatasetHandle dataset)
    {
        var items = Native.Items(Native.GDALGetMetadata(dataset, "SUBDATASETS"));
        return
        [
            .. items.Where(item => item.Key.EndsWith("_NAME", StringComparison.Ordinal)).Select(item => item.Value),
        ];
    }

    /// <summary>
    /// Some NetCDF files give their valid range after scaling. GDAL would hold the stored numbers against it, and drop
    /// nearly all.
    /// </summary>
    private static bool HasScaledValidRange(DatasetHandle dataset)
    {
        nint band = Native.GDALGetRasterCount(dataset) > 0 ? Native.GDALGetRasterBand(dataset, 1) : 0;
        string stated = band == 0 ? "" : Native.Text(Native.GDALGetMetadataItem(band, "valid_max", domain: null));
        bool endsLow = double.TryParse(stated, out double highest) && highest <= ValueLevels.HighestReflectance;
        return endsLow && Native.GDALGetRasterScale(band, isSet: 0) is > 0 and < LargestPackingScale;
    }
}
