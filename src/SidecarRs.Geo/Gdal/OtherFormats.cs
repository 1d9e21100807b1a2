using System.Text;

namespace SidecarRs.Geo.Gdal;

/// <summary>Names the files that analysts have at hand but that hold no image or layer for us, and says what to do with them.</summary>
internal static class OtherFormats
{
    private const string Unpack = "unpack it, and choose the file inside";

    private static readonly OtherFormat[] Known =
    [
        new(
            "a MATLAB file",
            "convert it to GeoTIFF or ENVI, with geotiffwrite or multibandwrite in MATLAB",
            [".mat"],
            "MATLAB"
        ),
        new(
            "a file of R",
            "write it as GeoTIFF or GeoPackage, with writeRaster or st_write in R",
            [".rds", ".rdata", ".rda"]
        ),
        new(
            "a file of Python",
            "write it as GeoTIFF with rasterio, or as CSV",
            [".npy", ".npz", ".pkl", ".pickle", ".joblib"]
        ),
        new("a QGIS project or style", "choose the layer's own file", [".qgz", ".qgs", ".qlr", ".qml"]),
        new(
            "an ArcGIS project or layer file",
            "export the layer as GeoTIFF or GeoPackage",
            [".aprx", ".mxd", ".lyr", ".lyrx", ".lpk", ".lpkx"]
        ),
        new("a file of ENVI's regions", "export them as a shapefile", [".roi", ".evf"]),
        new("a table of a statistics program", "export it as CSV", [".sav", ".dta", ".sas7bdat"]),
        new("a document", "copy its table into a spreadsheet, and save that as CSV", [".doc", ".docx", ".odt"]),
        new("a point cloud", "make a raster of it first", [".las", ".laz"]),
        new("a RAR archive", Unpack, [".rar"], "Rar!"),
        new("a 7-Zip archive", Unpack, [".7z"]),
        new("a download that has not finished", "wait for it, or download it again", [".crdownload", ".part"]),
        new(
            "a web page",
            "the download probably needs a login, so sign in and download it again",
            [".html", ".htm"],
            "<!DOCTYPE html",
            "<html"
        ),
        new("a pointer of Git LFS", "download the file itself", [], "version https://git-lfs"),
    ];

    /// <summary>Words the refusal of a file that could not be opened. It gives null unless the file is of one of these formats.</summary>
    public static InputException? Refuse(Source source, string expected)
    {
        const int StartLength = 64;
        if (!source.IsPlainPath || !source.Exists)
        {
            return null;
        }

        string start = Encoding.Latin1.GetString(source.ReadStart(StartLength)).TrimStart();
        var format = Array.Find(Known, known =>
            known.Starts.Any(magic => start.StartsWith(magic, StringComparison.OrdinalIgnoreCase))
        ) ?? Array.Find(Known, known => known.Extensions.Contains(source.Extension));
        return format is null
            ? null
            : source.Fault(
                $"'{source.Name}' cannot be read as {expected}, since it is {format.Title}; {format.Remedy}."
            );
    }

    private sealed record OtherFormat(string Title, string Remedy, string[] Extensions, params string[] Starts);
}
