using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Gdal;

internal static unsafe partial class Native
{
    [LibraryImport(Library)]
    public static partial WarpOptions* GDALCreateWarpOptions();

    /// <summary>It also frees the lists that the options point to.</summary>
    [LibraryImport(Library)]
    public static partial void GDALDestroyWarpOptions(WarpOptions* options);

    [LibraryImport(Library)]
    public static partial void GDALWarpInitDefaultBandMapping(WarpOptions* options, int bands);

    [LibraryImport(Library)]
    public static partial void GDALWarpInitSrcNoDataReal(WarpOptions* options, double value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint CSLDuplicate(string?[] list);

    [LibraryImport(Library)]
    public static partial WarpOperationHandle GDALCreateWarpOperation(WarpOptions* options);

    [LibraryImport(Library)]
    public static partial void GDALDestroyWarpOperation(nint operation);

    [LibraryImport(Library)]
    public static partial int GDALWarpRegionToBuffer(
        WarpOperationHandle operation,
        int targetX,
        int targetY,
        int targetWidth,
        int targetHeight,
        void* buffer,
        PixelType type,
        int sourceX,
        int sourceY,
        int sourceWidth,
        int sourceHeight
    );

    /// <summary>
    /// The first fields of GDALWarpOptions, which are the same in every version. Only GDAL may allocate one, since it
    /// has more.
    /// </summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct WarpOptions
    {
        public nint Settings;
        public double MemoryLimit;
        public ResampleAlgorithm Algorithm;
        public PixelType WorkingType;
        public nint SourceDataset;
        public nint TargetDataset;
        public int BandCount;
        public nint SourceBands;
        public nint TargetBands;
        public int SourceAlphaBand;
        public int TargetAlphaBand;
        public nint SourceNoDataReal;
        public nint SourceNoDataImaginary;
        public nint TargetNoDataReal;
        public nint TargetNoDataImaginary;
        public nint Progress;
        public nint ProgressData;
        public delegate* unmanaged<nint, int, int, double*, double*, double*, int*, int> Transformer;
        public nint TransformerData;
    }
}
