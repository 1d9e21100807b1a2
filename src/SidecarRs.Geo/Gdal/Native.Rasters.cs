using System.Runtime.InteropServices;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

internal static unsafe partial class Native
{
    public const int Read = 0;
    public const int Write = 1;
    public const int PaletteBand = 2;
    public const int RedBand = 3;
    public const int GreenBand = 4;
    public const int BlueBand = 5;
    public const int AlphaBand = 6;
    public const int MaskAllValid = 0x01;
    public const int MaskPerDataset = 0x02;
    public const int MaskAlpha = 0x04;
    public const int MaskNoData = 0x08;

    [LibraryImport(Library)]
    public static partial int GDALGetRasterXSize(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterYSize(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterCount(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial int GDALGetGeoTransform(DatasetHandle dataset, out Affine transform);

    [LibraryImport(Library)]
    public static partial int GDALSetGeoTransform(DatasetHandle dataset, in Affine transform);

    [LibraryImport(Library)]
    public static partial nint GDALGetSpatialRef(DatasetHandle dataset);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALSetProjection(DatasetHandle dataset, string wkt);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGetMetadataItem(DatasetHandle dataset, string name, string? domain);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GDALGetMetadataItem(nint band, string name, string? domain);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALSetMetadataItem(DatasetHandle dataset, string name, string value, string? domain);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALSetMetadataItem(nint bandOrLayer, string name, string value, string? domain);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint* GDALGetMetadata(nint band, string? domain);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint* GDALGetMetadata(DatasetHandle dataset, string? domain);

    [LibraryImport(Library)]
    public static partial int GDALGetGCPCount(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial GcpTransformer.Gcp* GDALGetGCPs(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial nint GDALGetGCPSpatialRef(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial int GDALGCPsToGeoTransform(
        int count,
        GcpTransformer.Gcp* points,
        out Affine transform,
        int approximately
    );

    [LibraryImport(Library)]
    public static partial int GDALGetOverviewCount(nint band);

    [LibraryImport(Library)]
    public static partial int GDALGetDataTypeSizeBytes(PixelType type);

    [LibraryImport(Library)]
    public static partial nint GDALGetOverview(nint band, int index);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterBandXSize(nint band);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterBandYSize(nint band);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALBuildOverviews(
        DatasetHandle dataset,
        string resampling,
        int levels,
        in int factors,
        int bandCount,
        nint bands,
        nint progress,
        nint progressData
    );

    [LibraryImport(Library)]
    public static partial void GDALCopyWords(
        void* from,
        PixelType fromType,
        int fromStep,
        void* to,
        PixelType toType,
        int toStep,
        int count
    );

    [LibraryImport(Library)]
    public static partial nint GDALGetRasterBand(DatasetHandle dataset, int number);

    [LibraryImport(Library)]
    public static partial nint GDALGetDescription(nint band);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void GDALSetDescription(nint band, string description);

    [LibraryImport(Library)]
    public static partial void GDALGetBlockSize(nint band, out int width, out int height);

    [LibraryImport(Library)]
    public static partial double GDALGetRasterNoDataValue(nint band, out int isSet);

    [LibraryImport(Library)]
    public static partial int GDALSetRasterNoDataValue(nint band, double value);

    [LibraryImport(Library)]
    public static partial double GDALGetRasterScale(nint band, nint isSet);

    [LibraryImport(Library)]
    public static partial nint GDALGetRasterUnitType(nint band);

    [LibraryImport(Library)]
    public static partial double GDALGetRasterOffset(nint band, nint isSet);

    [LibraryImport(Library)]
    public static partial int GDALSetRasterScale(nint band, double scale);

    [LibraryImport(Library)]
    public static partial int GDALSetRasterOffset(nint band, double offset);

    [LibraryImport(Library)]
    public static partial nint GDALCreateGCPTransformer(
        int count,
        ReadOnlySpan<GcpTransformer.Gcp> points,
        int order,
        int reversed
    );

    [LibraryImport(Library)]
    public static partial int GDALGCPTransform(
        nint transformer,
        int toSource,
        int count,
        Span<double> x,
        Span<double> y,
        Span<double> z,
        Span<int> succeeded
    );

    [LibraryImport(Library)]
    public static partial void GDALDestroyGCPTransformer(nint transformer);

    [LibraryImport(Library)]
    public static partial PixelType GDALGetRasterDataType(nint band);

    [LibraryImport(Library)]
    public static partial int GDALGetRasterColorInterpretation(nint band);

    [LibraryImport(Library)]
    public static partial int GDALGetMaskFlags(nint band);

    [LibraryImport(Library)]
    public static partial nint GDALGetMaskBand(nint band);

    [LibraryImport(Library)]
    public static partial nint* GDALGetRasterCategoryNames(nint band);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GDALSetRasterCategoryNames(nint band, string?[] names);

    [LibraryImport(Library)]
    public static partial nint GDALGetRasterColorTable(nint band);

    [LibraryImport(Library)]
    public static partial int GDALSetRasterColorTable(nint band, ColourTableHandle table);

    [LibraryImport(Library)]
    public static partial ColourTableHandle GDALCreateColorTable(int interpretation);

    [LibraryImport(Library)]
    public static partial void GDALDestroyColorTable(nint table);

    [LibraryImport(Library)]
    public static partial short* GDALGetColorEntry(nint table, int index);

    [LibraryImport(Library)]
    public static partial void GDALSetColorEntry(
        ColourTableHandle table,
        int index,
        ReadOnlySpan<short> redGreenBlueAlpha
    );

    [LibraryImport(Library)]
    public static partial int GDALRasterIO(
        nint band,
        int mode,
        int x,
        int y,
        int width,
        int height,
        void* buffer,
        int bufferWidth,
        int bufferHeight,
        PixelType type,
        int pixelSpace,
        int lineSpace
    );

    [LibraryImport(Library)]
    public static partial int GDALDatasetRasterIO(
        DatasetHandle dataset,
        int mode,
        int x,
        int y,
        int width,
        int height,
        void* buffer,
        int bufferWidth,
        int bufferHeight,
        PixelType type,
        int bandCount,
        ReadOnlySpan<int> bands,
        int pixelSpace,
        int lineSpace,
        int bandSpace
    );

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial DatasetHandle GDALCreateCopy(
        nint driver,
        string path,
        DatasetHandle source,
        int strict,
        nint options,
        nint progress,
        nint progressData
    );

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial byte* VSIGetMemFileBuffer(string path, out long length, int takeOver);

    [LibraryImport(Library)]
    public static partial void GDALFlushCache(DatasetHandle dataset);

    [LibraryImport(Library)]
    public static partial int GDALFlushRasterCache(nint band);

    [LibraryImport(Library)]
    public static partial int GDALReadBlock(nint band, int column, int row, void* values);

    [LibraryImport(Library)]
    public static partial nint GDALGetDatasetDriver(DatasetHandle dataset);
}
