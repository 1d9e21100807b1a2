using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Images;

/// <summary>Computes features for windows, reading only the bands that they need. For one thread.</summary>
public sealed class FeatureReader : IDisposable
{
    private readonly ImageSeries images;
    private readonly FeatureEvaluator evaluator;
    private readonly IGrouping<int, Band>[] bandsByImage;
    private readonly FilledSeries filled;
    private readonly int halo;
    private readonly MaskReader? mask;
    private readonly CancellationToken cancellation;

    // Windows count from this one's corner.
    private readonly Window part;

    private readonly Dictionary<Band, float[]> buffers = [];
    private readonly Dictionary<int, IImageReader> readersByImage = [];

    internal FeatureReader(BoundFeatures bound, CancellationToken cancellation)
    {
        images = bound.Images;
        evaluator = new FeatureEvaluator(bound.Features);
        filled = new FilledSeries(images.AllBands, bound.Features.NeededBands);
        bandsByImage = [.. filled.Bands.OrderBy(band => band.Number).GroupBy(band => band.Image)];
        halo = bound.Features.Margin;
        mask = images.Mask?.OpenReader();
        part = bound.Part ?? images.Grid.Bounds;
        this.cancellation = cancellation;
    }

    /// <summary>Gives one array for each feature, with NaN where it is missing or masked. They are valid until the next call.</summary>
    public float[][] Read(Window window)
    {
        var padded = window.Shift(part.X, part.Y).Grow(halo);
        byte[] insideMask = mask?.Read(padded) ?? [];
        bool isAllMasked = mask is not null && !insideMask.AsSpan().ContainsAnyExcept((byte)0);
        foreach (var bands in bandsByImage)
        {
            cancellation.ThrowIfCancellationRequested();
            float[][] values = [.. bands.Select(band => BufferFor(band, padded.Pixels))];
            if (!isAllMasked)
            {
                int[] numbers = [.. bands.Select(band => band.Number)];
                ReaderFor(bands.Key).Read(numbers, padded, values);
            }

            foreach (float[] plane in values)
            {
                MissingData.Hide<float>(insideMask, plane);
            }
        }

        filled.Fill(buffers, cancellation);
        return evaluator.Compute(band => buffers[band], window.Width, window.Height, halo, cancellation);
    }

    public void Dispose()
    {
        mask?.Dispose();
        foreach (var reader in readersByImage.Values)
        {
            reader.Dispose();
        }
    }

    private float[] BufferFor(Band band, int pixels)
    {
        if (!buffers.TryGetValue(band, out float[]? buffer) || buffer.Length != pixels)
        {
            buffer = new float[pixels];
            buffers[band] = buffer;
        }

        return buffer;
    }

    private IImageReader ReaderFor(int image)
    {
        if (!readersByImage.TryGetValue(image, out var reader))
        {
            reader = images.Images[image].OpenReader(images.Grid);
            readersByImage[image] = reader;
        }

        return reader;
    }
}
