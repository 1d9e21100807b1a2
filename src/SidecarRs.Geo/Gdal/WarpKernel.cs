using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>The ways to resample, numbered as GDALResampleAlg is.</summary>
internal enum ResampleAlgorithm
{
    Nearest = 0,
    Bilinear = 1,
    Cubic = 2,
    Average = 5,
    Mode = 6,
}

/// <summary>Rewrites places in the target as places in the source, both in pixels. NaN stands for no place.</summary>
internal delegate void WarpTransformer(Span<double> x, Span<double> y);

/// <summary>Runs GDAL's warper from arrays to arrays.</summary>
internal sealed unsafe record WarpKernel(ResampleAlgorithm Algorithm)
{
    /// <summary>
    /// The bilinear or cubic kernel is made so many times as wide and as high. Left to itself, GDAL would take these
    /// factors from each window, and tiles would have seams.
    /// </summary>
    public (double Across, double Down) Widening { get; init; } = (1, 1);

    /// <summary>
    /// An average or a mode takes the pixels that a pixel of the target covers, and leaves out NaN. In the other
    /// algorithms, NaN makes NaN of every result that it has a part in.
    /// </summary>
    public bool CoversAreas => Algorithm is ResampleAlgorithm.Average or ResampleAlgorithm.Mode;

    /// <summary>Fills a window of the target. A pixel that has no place in the source becomes NaN.</summary>
    /// <param name="source">For each band, its values row by row.</param>
    /// <param name="results">For each band, an array at least as long as the window.</param>
    public void Run<T>(
        T[][] source,
        (int Width, int Height) size,
        WarpTransformer toSource,
        Window window,
        T[][] results
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        GdalLibrary.Begin();
        using var dataset = InMemory(source, size);
        int count = checked(source.Length * window.Pixels);
        var allBands = ArrayPool<T>.Shared.Rent(count);
        allBands.AsSpan(0, count).Fill(T.NaN);

        var callback = new Callback(toSource);
        using var callbackHandle = new GCHandle<Callback>(callback);
        var data = new TransformerData(Signature: 0, GCHandle<Callback>.ToIntPtr(callbackHandle));
        using var operation = CreateOperation(dataset, PixelTypes.Of<T>(), &data);
        fixed (T* buffer = allBands)
        {
            int status = Native.GDALWarpRegionToBuffer(
                operation,
                window.X,
                window.Y,
                window.Width,
                window.Height,
                buffer,
                PixelTypes.Of<T>(),
                sourceX: 0,
                sourceY: 0,
                size.Width,
                size.Height
            );
            callback.Failure?.Throw();
            FailIf(status >= Native.Failure);
        }

        for (int band = 0; band < source.Length; band++)
        {
            allBands.AsSpan(band * window.Pixels, window.Pixels).CopyTo(results[band]);
        }

        ArrayPool<T>.Shared.Return(allBands);
    }

    private static DatasetHandle InMemory<T>(T[][] planes, (int Width, int Height) size)
        where T : unmanaged
    {
        nint driver = Native.GDALGetDriverByName("MEM");
        var dataset = Native.GDALCreate(driver, "", size.Width, size.Height, planes.Length, PixelTypes.Of<T>(), null);
        FailIf(dataset.IsInvalid);

        var bounds = new Window(0, 0, size.Width, size.Height);
        foreach (var (index, plane) in planes.Index())
        {
            FailIf(RasterIO.Write<T>(Native.GDALGetRasterBand(dataset, index + 1), bounds, plane) >= Native.Failure);
        }

        return dataset;
    }

    /// <summary>This is a GDALTransformerFunc. With the source's window given, GDAL only asks from target to source.</summary>
    [UnmanagedCallersOnly]
    private static int Transform(nint data, int isToSource, int count, double* x, double* y, double* z, int* succeeded)
    {
        var callback = GCHandle<Callback>.FromIntPtr(((TransformerData*)data)->Callback).Target;
        var flags = new Span<int>(succeeded, count);
        try
        {
            callback.Transform(new Span<double>(x, count), new Span<double>(y, count), flags);
            return 1;
        }
        catch (Exception failure)
        {
            // An exception must not pass through GDAL's own code.
            callback.Failure ??= ExceptionDispatchInfo.Capture(failure);
            flags.Clear();
            return 0;
        }
    }

    private static void FailIf(bool failed)
    {
        if (failed)
        {
            throw new InvalidOperationException($"GDAL cannot resample: {GdalLibrary.LastError}");
        }
    }

    private WarpOperationHandle CreateOperation(DatasetHandle source, PixelType type, TransformerData* data)
    {
        var options = Native.GDALCreateWarpOptions();
        options->Settings = Native.CSLDuplicate(Settings());
        options->Algorithm = Algorithm;
        options->WorkingType = type;
        options->SourceDataset = source.DangerousGetHandle();
        options->Transformer = &Transform;
        options->TransformerData = (nint)data;
        Native.GDALWarpInitDefaultBandMapping(options, Native.GDALGetRasterCount(source));
        if (CoversAreas)
        {
            Native.GDALWarpInitSrcNoDataReal(options, double.NaN);
        }

        var operation = Native.GDALCreateWarpOperation(options);
        Native.GDALDestroyWarpOptions(options);
        FailIf(operation.IsInvalid);
        return operation;
    }

    private string?[] Settings() =>
        [
            $"XSCALE={1 / Widening.Across}",
            $"YSCALE={1 / Widening.Down}",
            "UNIFIED_SRC_NODATA=NO",
            "USE_OPENCL=NO",
            "NUM_THREADS=1",
            null,
        ];

    /// <param name="Signature">GDAL looks at these first bytes to see whether a transformer is one of its own.</param>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct TransformerData(long Signature, nint Callback);

    private sealed class Callback(WarpTransformer toSource)
    {
        public ExceptionDispatchInfo? Failure { get; set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Transform(Span<double> x, Span<double> y, Span<int> succeeded)
        {
            toSource(x, y);
            for (int i = 0; i < x.Length; i++)
            {
                succeeded[i] = double.IsFinite(x[i] + y[i]) ? 1 : 0;
            }
        }
    }
}
