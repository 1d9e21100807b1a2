using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Gdal;

/// <summary>
/// Looks for the side files of a remote file. Left to itself, GDAL asks for dozens of names. It also takes a failed reply for
/// a file's absence, and goes on without its scale, mask or CRS.
/// </summary>
internal static partial class RemoteSideFiles
{
    private const int FirstBytes = 1 << 16;

    /// <summary>GDAL keeps the replies that it gets here, so this must come before the main file is opened.</summary>
    /// <returns>The names of the side files, or null if GDAL is to look for further ones itself.</returns>
    public static string[]? Find(Source main)
    {
        // GDAL looks for no side file beside an address that has a query.
        if (!main.IsRemote || main.Archive is not null || main.Path.Contains('?') || !main.GdalPath.StartsWith('/'))
        {
            return null;
        }

        // An item says all that is to be said of its assets.
        bool describesItself = main.Extension is ".tif" or ".tiff" or ".jp2";
        string[] names =
            main.Extension == ".shp" ? [Path.ChangeExtension(main.Name, "prj"), Path.ChangeExtension(main.Name, "dbf")]
            : describesItself && main.IsAsset ? []
            : [$"{main.Name}.aux.xml", $"{main.Name}.msk", $"{main.Name}.ovr"];
        string[] found = Array.FindAll(names, name => Exists(main.Beside(name)));
        return describesItself ? found : null;
    }

    /// <summary>Keeps GDAL from asking for a list of the folder.</summary>
    public static ThreadSetting WithoutListing(bool isWanted)
    {
        GdalLibrary.Begin();
        return new("GDAL_DISABLE_READDIR_ON_OPEN", isWanted ? "TRUE" : null);
    }

    /// <summary>Once GDAL has read an .aux.xml, it forgets the list of side files. So it is made to look for the vendors' files now, in vain.</summary>
    public static unsafe void RuleOutVendorFiles(DatasetHandle dataset, Source main)
    {
        using var onlyItself = new ThreadSetting("CPL_VSIL_CURL_ALLOWED_FILENAME", main.GdalPath);
        Native.GDALGetMetadata(dataset, "IMD");
    }

    private static bool Exists(Source side, bool mayAskAgain = true)
    {
        if (VirtualFiles.Length(side) is not null)
        {
            VirtualFiles.ReadStart(side, FirstBytes);
            return true;
        }

        // Stores answer 403 or 404 for a file that does not exist. A few answer with another refusal, but then do so every time.
        string cause = VirtualFiles.LastError(otherwise: "");
        string status = Status().Match(cause).Groups[1].Value;
        if (status is "" or "403" or "404")
        {
            return false;
        }

        if (mayAskAgain && status is ['4', ..] and not "429")
        {
            Native.VSICurlPartialClearCache(side.GdalPath);
            return Exists(side, mayAskAgain: false);
        }

        return status is "408" or "429" or ['5', ..] ? throw side.Unreadable("a side file", cause) : false;
    }

    [GeneratedRegex(@"\b(?:code|HTTP)\W+([45][0-9][0-9])\b")]
    private static partial Regex Status();
}
