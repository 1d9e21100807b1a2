using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>An existing GeoPackage that holds more than the output that is to replace it. The output then joins the rest.</summary>
internal static unsafe class SharedGeoPackage
{
    private const uint AnyContent = Native.OpenVector | Native.OpenRaster;

    /// <summary>Lists what the file at an output's path holds beside an older version of that output.</summary>
    public static string[] OtherContent(Destination output)
    {
        if (output.Extension != ".gpkg" || !File.Exists(output.Path))
        {
            return [];
        }

        GdalLibrary.Begin();
        using var dataset = Native.GDALOpenEx(output.Path, AnyContent, drivers: 0, options: null, siblings: null);
        if (dataset.IsInvalid || Native.GDALGetDatasetDriver(dataset) != Native.GDALGetDriverByName("GPKG"))
        {
            return [];
        }

        nint[] layers =
        [
            .. Enumerable
                .Range(0, Native.GDALDatasetGetLayerCount(dataset))
                .Select(index => Native.GDALDatasetGetLayer(dataset, index)),
        ];
        string ownName = GeoPackageWriter.LayerNameFor(output.Path);
        var names = layers.Select(layer => Native.Text(Native.OGR_L_GetName(layer)));
        var others = names.Where(name => !name.Equals(ownName, StringComparison.OrdinalIgnoreCase));
        bool hasRasters = Native.GDALGetRasterCount(dataset) > 0 || RasterDatasets.SubdatasetsOf(dataset).Length > 0;
        return hasRasters ? [.. others, "a raster"] : [.. others];
    }

    /// <summary>Copies the staged layer into the file in one transaction, in place of a layer of its name.</summary>
    public static void Join(Destination output)
    {
        GdalLibrary.Begin();
        using var staged = Native.GDALOpenEx(
            output.StagedPath,
            Native.OpenVector,
            drivers: 0,
            options: null,
            siblings: null
        );
        using var target = Native.GDALOpenEx(
            output.Path,
            AnyContent | Native.OpenForUpdate | Native.OpenVerbose,
            drivers: 0,
            options: null,
            siblings: null
        );
        Check(!staged.IsInvalid && !target.IsInvalid, output);

        nint layer = Native.GDALDatasetGetLayer(staged, 0);
        string geometry = Native.Text(Native.OGR_L_GetGeometryColumn(layer));
        string?[] options =
        [
            "OVERWRITE=YES",
            $"FID={Native.Text(Native.OGR_L_GetFIDColumn(layer))}",
            geometry.Length > 0 ? $"GEOMETRY_NAME={geometry}" : null,
            null,
        ];
        Check(Native.GDALDatasetStartTransaction(target, force: 0) == Native.Success, output);
        using var crs = Crs.From(Native.OGR_L_GetSpatialRef(layer))?.Open() ?? new CrsHandle();
        nint copy = Native.GDALDatasetCreateLayer(
            target,
            GeoPackageWriter.LayerNameFor(output.Path),
            crs,
            Native.OGR_L_GetGeomType(layer),
            options
        );
        Check(copy != 0, output);
        CopyFeatures(layer, copy, output);
        foreach (var (key, value) in Native.Items(Native.GDALGetMetadata(layer, domain: null)))
        {
            Check(Native.GDALSetMetadataItem(copy, key, value, domain: null) == Native.Success, output);
        }

        Check(Native.GDALDatasetCommitTransaction(target) == Native.Success, output);
    }

    /// <summary>GDAL's own copy of a layer cannot be part of a transaction.</summary>
    private static void CopyFeatures(nint from, nint to, Destination output)
    {
        nint definition = Native.OGR_L_GetLayerDefn(from);
        int[] fields = [.. Enumerable.Range(0, Native.OGR_FD_GetFieldCount(definition))];
        foreach (int field in fields)
        {
            Check(
                Native.OGR_L_CreateField(to, Native.OGR_FD_GetFieldDefn(definition, field), approximate: 1)
                    == Native.Success,
                output
            );
        }

        while (true)
        {
            using var feature = Native.OGR_L_GetNextFeature(from);
            if (feature.IsInvalid)
            {
                return;
            }

            using var copy = Native.OGR_F_Create(Native.OGR_L_GetLayerDefn(to));
            _ = Native.OGR_F_SetFromWithMap(copy, feature, forgiving: 1, fields);
            Check(Native.OGR_L_CreateFeature(to, copy) == Native.Success, output);
        }
    }

    private static void Check(bool succeeded, Destination output)
    {
        if (!succeeded)
        {
            throw output.Unwritable(GdalLibrary.LastError);
        }
    }
}
