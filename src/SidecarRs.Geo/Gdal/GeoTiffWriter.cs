using System.Numerics;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Geo.Gdal;

internal sealed record PaletteEntry(int Code, string Name, byte Red, byte Green, byte Blue);

/// <summary>
/// A compressed GeoTIFF whose blocks follow a tiling, so that no block is written twice. All that describes it, but
/// its attributes, is set before the first tile. For one thread.
/// </summary>
internal sealed class GeoTiffWriter : IDisposable
{
    private const int RgbPalette = 1;

    private readonly Destination destination;
    private readonly Tiling tiling;
    private readonly Grid grid;
    private readonly double noData;
    private readonly int? overviewFactor;
    private readonly DatasetHandle dataset;
    private Overview? overview;

    public GeoTiffWriter(
        Destination destination,
        Tiling tiling,
        PixelType type,
        double noData,
        IReadOnlyList<string> bandNames
    )
    {
        this.destination = destination;
        this.tiling = tiling;
        this.noData = noData;
        grid = tiling.Grid;
        overviewFactor = tiling.IsPart ? null : Overview.FactorFor(grid, bandNames.Count);
        GdalLibrary.Begin();
        nint driver = Native.GDALGetDriverByName("GTiff");
        string?[] options = CreationOptions();
        dataset = Native.GDALCreate(
            driver,
            destination.StagedPath,
            grid.Width,
            grid.Height,
            bandNames.Count,
            type,
            options
        );
        FailIf(dataset.IsInvalid);

        foreach (var (key, value) in destination.RasterMetadata)
        {
            SetMetadata(key, value);
        }

        if (grid.IsGeoreferenced)
        {
            Check(Native.GDALSetGeoTransform(dataset, grid.Transform));
        }

        if (grid.Crs is not null)
        {
            Check(Native.GDALSetProjection(dataset, grid.Crs.Wkt));
        }

        foreach (var (index, name) in bandNames.Index())
        {
            Native.GDALSetDescription(Band(index + 1), name);
            Check(Native.GDALSetRasterNoDataValue(Band(index + 1), noData));
        }
    }

    public Reduction Reduction { get; init; }

    public void SetMetadata(string name, string value) => Check(Native.GDALSetMetadataItem(dataset, name, value, null));

    public void SetMetadata(int band, string name, string value) =>
        Check(Native.GDALSetMetadataItem(Band(band), name, value, null));

    public void SetScaling(int band, double scale, double offset)
    {
        Check(Native.GDALSetRasterScale(Band(band), scale));
        Check(Native.GDALSetRasterOffset(Band(band), offset));
    }

    /// <summary>
    /// The colour table and category names that other programs read. Codes must fit the pixel type's palette.
    /// </summary>
    public void SetPalette(IReadOnlyList<PaletteEntry> entries)
    {
        int highestCode = entries.Max(entry => entry.Code);
        string?[] names = [.. Enumerable.Repeat("", highestCode + 1), null];
        using var table = Native.GDALCreateColorTable(RgbPalette);
        foreach (var (code, name, red, green, blue) in entries)
        {
            names[code] = name;
            Native.GDALSetColorEntry(table, code, [red, green, blue, 255]);
        }

        Check(Native.GDALSetRasterColorTable(Band(1), table));
        Check(Native.GDALSetRasterCategoryNames(Band(1), names));
    }

    public void SetAttributes(AttributeTable table) => Check(table.WriteTo(Band(1)));

    public void Write<T>(Window tile, IReadOnlyList<T[]> bands)
        where T : unmanaged, INumber<T>
    {
        if (overviewFactor is int factor)
        {
            overview ??= new Overview<T>(grid, factor, bands.Count, noData, Reduction);
            var threads = new ParallelOptions { MaxDegreeOfParallelism = destination.Threads };
            Parallel.For(0, bands.Count, threads, band => ((Overview<T>)overview).Add(band, tile, bands[band]));
        }

        GdalLibrary.Begin();
        foreach (var (index, values) in bands.Index())
        {
            nint band = Band(index + 1);
            Check(RasterIO.Write<T>(band, tile, values));

            // Otherwise a reading thread would evict these blocks later, and a full disk would go unnoticed there.
            // Only the band is flushed, because flushing the file would rewrite its whole index of blocks each time.
            Check(Native.GDALFlushRasterCache(band));
        }

        FailIf(GdalLibrary.Failed);
    }

    /// <summary>Closes the file and makes sure that all of it was written.</summary>
    public void Complete()
    {
        GdalLibrary.Begin();
        Native.GDALFlushCache(dataset);
        FailIf(GdalLibrary.Failed);
        WriteOverview();
        dataset.Dispose();
        FailIf(GdalLibrary.Failed);
        if (!GeoTiffCheck.IsWhole(destination.StagedPath))
        {
            throw destination.Unwritable("part of it did not reach the disk");
        }
    }

    public void Dispose() => dataset.Dispose();

    /// <summary>
    /// Level 2 of deflate takes up to twice as long as level 1 and saves 1%. A predictor makes the floats of scaled
    /// integers, which most reflectances are, larger and slower to write.
    /// </summary>
    private string?[] CreationOptions()
    {
        string[] blocks = tiling.IsStriped
            ? [$"BLOCKYSIZE={tiling.TileHeight}"]
            : ["TILED=YES", $"BLOCKXSIZE={tiling.BlockSide}", $"BLOCKYSIZE={tiling.BlockSide}"];
        return
        [
            .. blocks,
            "COMPRESS=DEFLATE",
            "ZLEVEL=1",
            $"NUM_THREADS={destination.Threads}",
            "ENDIANNESS=LITTLE",
            "INTERLEAVE=BAND",
            "BIGTIFF=IF_SAFER",
            null,
        ];
    }

    private void WriteOverview()
    {
        if (overview is null)
        {
            return;
        }

        // "NONE" only makes room for it.
        Check(
            Native.GDALBuildOverviews(
                dataset,
                "NONE",
                levels: 1,
                overview.Factor,
                bandCount: 0,
                bands: 0,
                progress: 0,
                progressData: 0
            )
        );
        for (int index = 0; index < Native.GDALGetRasterCount(dataset); index++)
        {
            nint reduced = Native.GDALGetOverview(Band(index + 1), 0);
            FailIf(reduced == 0);
            Check(overview.WriteTo(reduced, index));
            Check(Native.GDALFlushRasterCache(reduced));
        }
    }

    private nint Band(int number) => Native.GDALGetRasterBand(dataset, number);

    private void Check(int status) => FailIf(status >= Native.Failure);

    private void FailIf(bool failed)
    {
        if (failed)
        {
            var fault = destination.Unwritable(GdalLibrary.LastError);
            dataset.Dispose();
            throw fault;
        }
    }
}
