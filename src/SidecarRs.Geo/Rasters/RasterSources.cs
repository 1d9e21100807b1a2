using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Tables;

namespace SidecarRs.Geo.Rasters;

/// <summary>Tells a raster from a layer or a table, and finds the file that holds its pixels.</summary>
public static class RasterSources
{
    /// <summary>
    /// Whether the source is a raster rather than a layer of features. A GeoPackage can be either, so features win.
    /// </summary>
    public static bool IsRaster(Source source)
    {
        // GDAL would take a table of coordinates for a grid of heights.
        if (Table.IsTableFile(source))
        {
            return false;
        }

        if (Archives.LayerIn(source) != source)
        {
            return false;
        }

        if (VectorFile.HasLayers(source))
        {
            return false;
        }

        return EnviHeader.IsHeader(source) || RasterDatasets.IsRecognised(Archives.RasterIn(source));
    }

    /// <summary>The file that GDAL is to open for a mask or a class map.</summary>
    public static Source RasterOf(Source source)
    {
        VirtualFiles.Forget(source);
        return EnviHeader.DataOf(Archives.RasterIn(source));
    }
}
