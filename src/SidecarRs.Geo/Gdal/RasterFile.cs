using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Geo.Gdal;

/// <summary>A raster open for reading, with its values as they are stored. For one thread.</summary>
internal sealed unsafe class RasterFile : IDisposable
{
    private const int MostBands = 20_000;
    private const int LongestSide = 1_000_000;
    private const int MostBlockBytes = 24 << 20;
    private const string Structure = "IMAGE_STRUCTURE";

    private readonly DatasetHandle dataset;
    private readonly bool isRemote;
    private readonly int blockWidth;
    private readonly int blockHeight;
    private readonly BlockReader? sharedBlocks;
    private readonly Lazy<SharedDataset?> sharedDataset;

    private bool lookedForHeader;
    private EnviHeader? enviHeader;

    /// <param name="knownGrid">
    /// From an earlier opening. Reading a CRS costs each new thread a look into PROJ's database.
    /// </param>
    /// <param name="overview">The raster's overview with this index is read in its place.</param>
    public RasterFile(Source source, Grid? knownGrid = null, int? overview = null)
        : this(source, RasterDatasets.Open(source, overview), knownGrid, overview) { }

    private RasterFile(Source source, DatasetHandle dataset, Grid? knownGrid, int? overview = null)
    {
        Source = source;
        this.dataset = dataset;
        isRemote = source.IsRemote;
        if (FindProblem() is { } problem)
        {
            dataset.Dispose();
            throw source.Fault($"'{source.Name}' {problem}.");
        }

        Grid = knownGrid ?? ReadGrid();
        Bands =
        [
            .. Enumerable
                .Range(1, Native.GDALGetRasterCount(dataset))
                .Select(number => BandHeaderReader.Read(dataset, number, withUnit: knownGrid is null)),
        ];
        Native.GDALGetBlockSize(Band(1), out blockWidth, out blockHeight);
        bool hasHugeStrips = overview is null && HasHugeStrips();
        sharedBlocks = hasHugeStrips ? null : OpenSharedBlocks($"{overview}|{source.Location}");
        sharedDataset = new(() =>
            hasHugeStrips ? SharedDataset.Hold(source, () => new UnpackedStrips(source))
            : overview is null && SharedVrt.IsFormat(Format) ? SharedDataset.Hold(source, () => SharedVrt.Open(source))
            : null
        );
    }

    public Source Source { get; }

    public Grid Grid { get; }

    public IReadOnlyList<BandHeader> Bands { get; }

    public bool HasOverviews => Native.GDALGetOverviewCount(Band(1)) > 0;

    public IEnumerable<(int Width, int Height)> OverviewSizes =>
        Enumerable
            .Range(0, Native.GDALGetOverviewCount(Band(1)))
            .Select(index => Native.GDALGetOverview(Band(1), index))
            .Select(band => (Native.GDALGetRasterBandXSize(band), Native.GDALGetRasterBandYSize(band)));

    /// <summary>GDAL's short name for the format: "GTiff".</summary>
    public string Format =>
        Native.GDALGetDatasetDriver(dataset) is not 0 and var driver
            ? Native.Text(Native.GDALGetDescription(driver))
            : "";

    /// <summary>The attribute table. It is null if the raster has none.</summary>
    public AttributeTable? Attributes => AttributeTable.Of(Band(1));

    /// <summary>Where the raster's control points put it. It is null if there are none, or there is a geotransform.</summary>
    public Placement? Placement => Grid.IsGeoreferenced ? null : Placement.Of(dataset, Grid, Source);

    public bool IsStriped => blockWidth == Grid.Width;

    public bool HasSharedBlocks => sharedBlocks is not null;

    /// <summary>The side of the raster's blocks if they are decoded once for all threads, and otherwise 0.</summary>
    public int SharedBlockSide => sharedBlocks is null || blockWidth != blockHeight ? 0 : blockWidth;

    /// <summary>The names of the first band's values, indexed by value.</summary>
    public string[] CategoryNames => Native.TextList(Native.GDALGetRasterCategoryNames(Band(1)));

    /// <summary>The layout of an ENVI file. It is null for any other format, and for a compressed file.</summary>
    private EnviLayout? Envi =>
        Format == "ENVI" && EnviItem("file compression") != "1"
            ? new EnviLayout(this, Native.GDALGetDataTypeSizeBytes(Native.GDALGetRasterDataType(Band(1))))
            : null;

    /// <summary>Opens a raster. It gives null for a file that has no bands of its own, but only other rasters in it, as NetCDF often has.</summary>
    /// <param name="subdatasets">GDAL's names for those.</param>
    public static RasterFile? OpenUnlessContainer(Source source, out string[] subdatasets)
    {
        var dataset = RasterDatasets.Open(source);
        subdatasets = Native.GDALGetRasterCount(dataset) == 0 ? RasterDatasets.SubdatasetsOf(dataset) : [];
        if (subdatasets.Length == 0)
        {
            return new RasterFile(source, dataset, knownGrid: null);
        }

        dataset.Dispose();
        return null;
    }

    public string Metadata(string name, string? domain = null) =>
        Native.Text(Native.GDALGetMetadataItem(dataset, name, domain));

    public Dictionary<string, string> AllMetadata(string? domain) =>
        Native.Items(Native.GDALGetMetadata(dataset, domain));

    public string BandMetadata(int band, string name, string domain) =>
        Native.Text(Native.GDALGetMetadataItem(Band(band), name, domain));

    /// <summary>An item of the ENVI header, by the name that it has there; empty if there is none.</summary>
    public string EnviItem(string key)
    {
        // GDAL gives up on a header at a line of 10,000 characters. A copy in another format has only GDAL's items.
        if (!lookedForHeader)
        {
            lookedForHeader = true;
            enviHeader = Format == "ENVI" && EnviHeader.Find(Source) is var (header, _) ? new EnviHeader(header) : null;
        }

        string known = Metadata(key.Replace(' ', '_'), "ENVI");
        return (known.Length > 0 ? known : enviHeader?[key] ?? "").Trim('{', '}', ' ');
    }

    /// <summary>A list in an ENVI header; empty if there is none.</summary>
    public string[] EnviList(string key) =>
        EnviItem(key) is { Length: > 0 } list ? list.Split(',', StringSplitOptions.TrimEntries) : [];

    /// <summary>Gives a value's colour from the first band's colour table.</summary>
    public (byte Red, byte Green, byte Blue)? ColourOf(long value)
    {
        nint table = Native.GDALGetRasterColorTable(Band(1));
        if (table == 0 || value is < 0 or > ushort.MaxValue)
        {
            return null;
        }

        short* entry = Native.GDALGetColorEntry(table, (int)value);
        return entry is null ? null : ((byte)entry[0], (byte)entry[1], (byte)entry[2]);
    }

    /// <summary>Reads one band after another.</summary>
    /// <param name="thinned">A smaller size to resample the window to.</param>
    public void Read<T>(ReadOnlySpan<int> bands, Window window, Span<T> values, (int Width, int Height)? thinned = null)
        where T : unmanaged
    {
        GdalLibrary.Begin();
        var whole = (window.Width, window.Height);
        if (sharedBlocks is not null && (thinned ?? whole) == whole)
        {
            sharedBlocks.Read(bands, window, values);
            return;
        }

        bool readsOverview = (thinned ?? whole) != whole && HasOverviews;
        if (!readsOverview && sharedDataset.Value is { } shared)
        {
            GdalLibrary.Begin();
            Check(shared.Read(bands, window, thinned ?? whole, values), bands, window, thinned);
            return;
        }

        Check(RasterIO.Read(dataset, bands, window, thinned ?? whole, values), bands, window, thinned);
        if (isRemote && (thinned ?? whole) == whole)
        {
            Envi?.CheckZeros<T>(bands, window, values);
        }
    }

    /// <summary>
    /// Frees the cache after a window of whole blocks, which no other window needs. Reusing that memory is quicker than
    /// filling more.
    /// </summary>
    public void Release(Window window)
    {
        bool startsAtABlock = window.X % blockWidth == 0 && window.Y % blockHeight == 0;
        bool endsAtBlocksRight = window.Right % blockWidth == 0 || window.Right == Grid.Width;
        bool endsAtBlocksBottom = window.Bottom % blockHeight == 0 || window.Bottom == Grid.Height;
        bool isWholeBlocks = startsAtABlock && endsAtBlocksRight && endsAtBlocksBottom;

        // Other formats, such as VRT, may have larger blocks behind those that they declare.
        if (isWholeBlocks && Native.GDALGetDatasetDriver(dataset) == Native.GDALGetDriverByName("GTiff"))
        {
            Native.GDALFlushCache(dataset);
        }
    }

    /// <summary>Reads a band's mask, which is zero where a pixel is not valid.</summary>
    public byte[] ReadMask(int band, Window window, int width, int height)
    {
        byte[] values = new byte[width * height];
        GdalLibrary.Begin();
        Check(
            RasterIO.ReadBand<byte>(Native.GDALGetMaskBand(Band(band)), window, width, height, values),
            [band],
            window,
            (width, height)
        );
        return values;
    }

    /// <summary>Clamped to the type's range, and thinned where the size asked for is smaller than the window.</summary>
    public T[] ReadThinned<T>(int band, Window window, int width, int height)
        where T : unmanaged
    {
        var values = new T[width * height];
        Read<T>([band], window, values, (width, height));
        return values;
    }

    /// <summary>Keeps the blocks of a first look, after which the same blocks are wanted again.</summary>
    public void KeepBlocks() => sharedBlocks?.KeepsBlocks = true;

    public void CheckThatItIsWhole()
    {
        Envi?.CheckLength();
        if (Format.StartsWith("JP2", StringComparison.Ordinal))
        {
            Integrity.CheckJpeg2000(Source);
        }
        else if (Format == "netCDF" && GdalConfinement.FilesOf(dataset) is [var path, ..])
        {
            Integrity.CheckNetCdf(Source, path);
        }
    }

    public void Dispose()
    {
        if (!dataset.IsClosed && sharedDataset.IsValueCreated)
        {
            sharedDataset.Value?.Release();
        }

        dataset.Dispose();
    }

    /// <summary>A shared server makes no temporary copy, since that would escape its limit on storage.</summary>
    private bool HasHugeStrips()
    {
        const int FewestRows = 256;
        if (!IsStriped || Format != "GTiff" || GdalConfinement.IsOn)
        {
            return false;
        }

        // GDAL presents one strip of bytes as single rows, which it can only read from the top down.
        bool isSplit = blockHeight == 1 && BandMetadata(1, $"BLOCK_OFFSET_0_{Grid.Height - 1}", "TIFF").Length == 0;
        long rows = isSplit ? Grid.Height : blockHeight;
        int valueBytes = Native.GDALGetDataTypeSizeBytes(Native.GDALGetRasterDataType(Band(1)));
        return rows >= FewestRows && rows * Grid.Width * Bands.Count * valueBytes > MostBlockBytes;
    }

    /// <summary>Opens the shared blocks. It gives null if the blocks are small or plain, and GDAL's own cache will do.</summary>
    private BlockReader? OpenSharedBlocks(string key)
    {
        const int SmallestSide = 512;

        if (
            Math.Min(blockWidth, blockHeight) < SmallestSide
            || Grid.Bounds is { Width: <= SmallestSide, Height: <= SmallestSide }
        )
        {
            return null;
        }

        bool isJpeg2000 = Format.StartsWith("JP2", StringComparison.Ordinal);
        if (!isJpeg2000 && (Format != "GTiff" || Metadata("COMPRESSION", Structure).Length == 0))
        {
            return null;
        }

        var type = Native.GDALGetRasterDataType(Band(1));
        void Decode(int[] bands, Window block, Span<byte> values)
        {
            GdalLibrary.Begin();
            Check(
                RasterIO.ReadAs<byte>(type, dataset, bands, block, (block.Width, block.Height), values),
                bands,
                block,
                size: null
            );
            Native.GDALFlushCache(dataset);
        }

        int bandsPerBlock = isJpeg2000 || Metadata("INTERLEAVE", Structure) == "PIXEL" ? Bands.Count : 1;
        var reader = new BlockReader(key, new Tiling(Grid, blockWidth, blockHeight), type, bandsPerBlock, Decode);
        return reader.BlockBytes <= MostBlockBytes ? reader : null;
    }

    private nint Band(int number) => Native.GDALGetRasterBand(dataset, number);

    /// <summary>Why the raster cannot be used, as the rest of a sentence about it; or null.</summary>
    private string? FindProblem()
    {
        int bands = Native.GDALGetRasterCount(dataset);
        if (bands == 0)
        {
            return RasterDatasets.SubdatasetsOf(dataset) is [var first, ..] all
                ? $"holds {Phrase.Count(all.Length, "raster")}; give one as QGIS names its layer, such as {first}"
                : "has no bands; choose another file";
        }

        if (Native.GDALGetRasterDataType(Band(1)).IsComplex())
        {
            return "holds complex numbers; convert them to amplitude first";
        }

        if (bands > MostBands)
        {
            return $"has {bands:N0} bands, and the limit is {MostBands:N0}; save those that you need as a new image";
        }

        int width = Native.GDALGetRasterXSize(dataset);
        int height = Native.GDALGetRasterYSize(dataset);
        if (Math.Max(width, height) > LongestSide)
        {
            return $"has {width:N0} × {height:N0} pixels, and the limit is {LongestSide:N0} a side; cut it into parts";
        }

        return null;
    }

    private Grid ReadGrid()
    {
        bool hasTransform = Native.GDALGetGeoTransform(dataset, out var transform) == Native.Success;
        bool isGeoreferenced = hasTransform && transform.Determinant != 0 && transform != Affine.Identity;
        return new Grid(
            Native.GDALGetRasterXSize(dataset),
            Native.GDALGetRasterYSize(dataset),
            isGeoreferenced ? transform : Affine.Identity,
            Crs.From(Native.GDALGetSpatialRef(dataset))
        );
    }

    private void Check(int status, ReadOnlySpan<int> bands, Window window, (int Width, int Height)? size)
    {
        // For a JPEG that is cut short GDAL only warns, and goes on with grey.
        bool isCutShort =
            Native.CPLGetLastErrorType() != Native.Success
            && GdalLibrary.LastError.Contains("Premature end", StringComparison.OrdinalIgnoreCase);
        if (status >= Native.Failure || isCutShort)
        {
            string cause = GdalLibrary.LastError;
            string? reply = isRemote
                ? StatusOfFailure([.. bands], window, size ?? (window.Width, window.Height))
                : null;
            throw Source.Unreadable(
                "a raster",
                reply is null ? cause : $"the server answered with HTTP status {reply}"
            );
        }
    }

    /// <summary>Asks once more, to hear what the server says.</summary>
    private string? StatusOfFailure(int[] bands, Window window, (int Width, int Height) size) =>
        GdalWarnings.StatusOfFailure(() =>
            RasterIO.Read<byte>(dataset, bands, window, size, new byte[bands.Length * size.Width * size.Height])
        );
}
