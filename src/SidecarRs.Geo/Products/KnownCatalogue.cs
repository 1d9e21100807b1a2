using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Products;

/// <summary>A STAC API, with the collections that are searched by default.</summary>
/// <param name="Key">This says how to give the key that its files need, if they need one.</param>
public sealed record KnownCatalogue(string Name, string Address, string[] Collections, string? Key = null)
{
    public const string Names = "earth-search, planetary-computer, copernicus, nasa-hls";

    private const string WhereToSet =
        "In QGIS, add such variables under Settings, Options, System, Environment, and start QGIS again.";

    private static readonly KnownCatalogue[] All =
    [
        new("earth-search", "https://earth-search.aws.element84.com/v1", ["sentinel-2-l2a"]),
        new("planetary-computer", "https://planetarycomputer.microsoft.com/api/stac/v1", ["sentinel-2-l2a"]),
        new(
            "copernicus",
            "https://stac.dataspace.copernicus.eu/v1",
            ["sentinel-2-l2a"],
            "Reading these files needs the S3 keys of a Copernicus Data Space account. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY to them, "
                + $"AWS_S3_ENDPOINT to eodata.dataspace.copernicus.eu, and AWS_VIRTUAL_HOSTING to FALSE. {WhereToSet}"
        ),
        new(
            "nasa-hls",
            "https://cmr.earthdata.nasa.gov/stac/LPCLOUD",
            ["HLSS30_2.0", "HLSL30_2.0"],
            "Reading these files needs a NASA Earthdata account. Put its name and password for urs.earthdata.nasa.gov into a .netrc file "
                + $"in your home folder, and set GDAL_HTTP_COOKIEFILE and GDAL_HTTP_COOKIEJAR to the path of one new file. {WhereToSet}"
        ),
    ];

    /// <summary>What to tell of files on Amazon S3, whose reader pays.</summary>
    public static string KeyForAmazon =>
        $"These files are on Amazon S3, where the reader may have to pay. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and AWS_REQUEST_PAYER to requester. {WhereToSet}";

    /// <param name="text">This is a name in any spelling, or an address.</param>
    public static KnownCatalogue Of(string text, string parameter)
    {
        string name = string.Join('-', NameWords.Of(text)).ToLowerInvariant();
        string address = text.Trim().TrimEnd('/');
        bool IsMeant(KnownCatalogue known) =>
            known.Address == address
            || name == known.Name
            || (known.Name, name) is ("copernicus", "copernicus-data-space" or "cdse") or ("nasa-hls", "hls");

        return Array.Find(All, IsMeant)
            ?? (
                Uri.TryCreate(address, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https"
                    ? new KnownCatalogue(uri.Host, address, Collections: [])
                    : throw new InputException(
                        parameter,
                        $"'{text}' is no known catalogue; choose from {Names}, or give the address of a STAC API."
                    )
            );
    }
}
