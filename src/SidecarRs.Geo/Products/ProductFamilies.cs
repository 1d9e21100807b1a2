using System.Text;
using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Series;

namespace SidecarRs.Geo.Products;

/// <summary>The kinds of metadata file that are understood. A new family is a reader and a line here.</summary>
internal static partial class ProductFamilies
{
    // A Sentinel-2 band lies in GRANULE/name/IMG_DATA/R10m.
    private const int FoldersAboveABand = 4;

    private static readonly Family[] All =
    [
        new(SentinelName(), (source, _) => SentinelProduct.Read(source)),
        new(MtlName(), (source, _) => ReadMtl(source)),
        new(EnmapName(), (source, _) => EnmapProduct.Read(source)),
        new(SnapName(), (source, _) => SnapProduct.Read(source)),
    ];

    /// <summary>Reads a product. It gives null for a file that is no product's metadata.</summary>
    public static Product? ReadMetadata(Source source, Job job) =>
        ReadAnyFamily(source, job) is { } product ? Protected(product) : null;

    /// <summary>Keeps the job's outputs from replacing the product's files.</summary>
    public static Product Protected(Product product)
    {
        if (product.Source.Outputs is { IsEmpty: false } outputs)
        {
            outputs.Protect(path => IsFileOf(product, path), product.Source);
        }

        return product;
    }

    /// <summary>A product has further band files than those that are read, such as the panchromatic one.</summary>
    private static bool IsFileOf(Product product, string path)
    {
        string? scene = BandFileName.Of(Path.GetFileNameWithoutExtension(path))?.Scene;
        bool IsSameOrSibling(Source file) =>
            RealPath.AreSame(file.Path, path)
            || (
                scene?.Length > 1
                && BandFileName.Of(file)?.Scene == scene
                && RealPath.AreSame(file.Beside(Path.GetFileName(path)).Path, path)
            );

        return product
            .Bands.Select(band => band.File)
            .Append(product.Quality?.File)
            .OfType<Source>()
            .Any(file => file.IsPlainPath && IsSameOrSibling(file));
    }

    private static Product? ReadAnyFamily(Source source, Job job)
    {
        if (Array.Find(All, family => family.Name.IsMatch(source.Name)) is { } named && IsNoOtherFormat(source))
        {
            return named.Read(source, job);
        }

        if (StacProduct.IsItem(source))
        {
            var items = StacItem.AllIn(source, job);
            return items is [var only] ? StacProduct.Read(only, job) : throw StacItem.NotJustOne(items);
        }

        // A metadata file that was renamed. Some rasters are text too.
        bool isText = source.Extension is ".txt" or ".xml" or ".json";
        if (!isText || RasterDatasets.IsRecognised(source))
        {
            return null;
        }

        return source.Name.StartsWith("MTD_", StringComparison.OrdinalIgnoreCase)
            ? SentinelProduct.Read(source)
            : ReadMtl(source);
    }

    /// <summary>Finds one metadata file for each product among the files of an archive or a folder.</summary>
    public static Source[] MetadataAmong(Source[] files)
    {
        // Landsat's comes as text, XML and JSON.
        var metadata = files.Where(file => All.Any(family => family.Name.IsMatch(file.Name)));
        var byProduct = metadata.GroupBy(file => file.Path[..^file.Extension.Length]);
        return [.. byProduct.Select(forms => forms.FirstOrDefault(file => file.Extension == ".txt") ?? forms.First())];
    }

    /// <summary>The Landsat or Sentinel-2 product that names a band file, if its metadata is still where it came.</summary>
    public static Product? Around(Source bandFile)
    {
        if (!bandFile.IsPlainPath)
        {
            return null;
        }

        string scene = BandFileName.Of(bandFile)?.Scene ?? "";
        List<string> candidates = [bandFile.Beside($"{scene}MTL.txt").Path];
        string? folder = Path.GetDirectoryName(Path.GetFullPath(bandFile.Path));
        for (int above = 0; above <= FoldersAboveABand && folder is not null; above++)
        {
            candidates.AddRange([Path.Join(folder, "MTD_MSIL2A.xml"), Path.Join(folder, "MTD_MSIL1C.xml")]);
            folder = Path.GetDirectoryName(folder);
        }

        foreach (
            string path in candidates.Where(path => bandFile.Confinement?.Allows(path) != false && File.Exists(path))
        )
        {
            try
            {
                var metadata = bandFile with { Location = path };
                var product = metadata.Extension == ".txt" ? ReadMtl(metadata) : SentinelProduct.Read(metadata);
                bool NamesIt(ProductBand band) => BandFileName.Of(band.File)?.Scene == scene;
                return product.Bands.Any(NamesIt) ? product : null;
            }
            catch (InputException)
            {
                // The analyst did not give this file, so a fault in it is none of the job's.
            }
        }

        return null;
    }

    private static Product ReadMtl(Source source)
    {
        var mtl = new Mtl(source);
        return mtl.Find("SENSOR_ID") == "HYPERION" ? HyperionProduct.Read(mtl) : LandsatProduct.Read(mtl);
    }

    /// <summary>SPOT's metadata files end with .dim as SNAP's do, and GDAL reads them.</summary>
    private static bool IsNoOtherFormat(Source source)
    {
        const int Start = 4096;
        return source.Extension != ".dim"
            || Encoding.Latin1.GetString(source.ReadStart(Start)).Contains("BEAM-DATAMODEL", StringComparison.Ordinal);
    }

    [GeneratedRegex(@"^MTD_MSIL\w*\.xml$", RegexOptions.IgnoreCase)]
    private static partial Regex SentinelName();

    [GeneratedRegex(@"_MTL(_L1\w+)?\.(txt|xml|json)$", RegexOptions.IgnoreCase)]
    private static partial Regex MtlName();

    [GeneratedRegex(@"^ENMAP.*-METADATA\.XML$", RegexOptions.IgnoreCase)]
    private static partial Regex EnmapName();

    [GeneratedRegex(@"\.dim$", RegexOptions.IgnoreCase)]
    private static partial Regex SnapName();

    private sealed record Family(Regex Name, Func<Source, Job, Product> Read);
}
