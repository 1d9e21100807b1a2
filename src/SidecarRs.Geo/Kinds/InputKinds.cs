using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Spectra;
using SidecarRs.Geo.Tables;

namespace SidecarRs.Geo.Kinds;

/// <summary>Tells what kind of thing a file of unknown purpose is.</summary>
public static class InputKinds
{
    /// <summary>A table, or a layer whose attributes make one.</summary>
    public static bool IsTable(Source source)
    {
        if (source.Extension is ".txt" or ".json" or ".geojson" && IsMetadata(source))
        {
            return false;
        }

        if (Table.IsTableFile(source) || KmlFolders.IsKml(source) || Archives.LayerIn(source) != source)
        {
            return true;
        }

        // NetCDF, JPEG 2000 and folders open as layers too.
        return source.Extension is ".shp" or ".dbf" or ".geojson" or ".json" or ".fgb" or ".gpkg" or ".gml" or ".sqlite"
            && !RasterSources.IsRaster(source);
    }

    /// <summary>A library, a field spectrometer's file, or a table with a column of wavelengths.</summary>
    public static bool IsSpectra(Source source, Job job)
    {
        if (EnviHeader.IsHeader(source))
        {
            return new EnviHeader(source)["file type"].Contains("library", StringComparison.OrdinalIgnoreCase);
        }

        return source.Extension == ".sli"
            || FieldSpectrum.IsOne(source)
            || (
                Table.IsTableFile(source)
                && !IsMetadata(source)
                && SpectraTable.HasWavelengthColumn(Table.Read(source, job))
            );
    }

    private static bool IsMetadata(Source source) =>
        ProductFamilies.MetadataAmong([source]).Length > 0
        || (source.Extension is ".json" or ".geojson" && StacProduct.IsItem(source));
}
