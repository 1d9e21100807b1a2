using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Rasters;

/// <summary>A feature set together with the images that it is computed from.</summary>
/// <param name="Bands">For each band that the features name, the band of the images that stands for it.</param>
public sealed record BoundFeatures(ImageSeries Images, FeatureSet Features, IReadOnlyDictionary<Band, Band> Bands)
{
    /// <param name="outputPlanes">How many float values the work on a pixel produces.</param>
    public Tiling TilingFor(int outputPlanes) => Images.TilingFor(Bands.Count + Features.Count + (3 * outputPlanes));

    public FeatureReader OpenReader() => new(this);

    /// <summary>One array per feature; NaN where missing or masked.</summary>
    public float[][] At(IReadOnlyList<(int Column, int Row)> pixels, Job job) =>
        TilePipeline.Sample(TilingFor(0), pixels, Features.Count, job, OpenReader, (reader, window) => reader.Read(window));
}

/// <summary>Computes features for windows, reading only the bands that they need. For one thread.</summary>
public sealed class FeatureReader : IDisposable
{
    private readonly BoundFeatures bound;
    private readonly Dictionary<Band, float[]> values = [];
    private readonly Dictionary<int, AlignedReader<float>> readers = [];
    private readonly MaskReader? mask;

    internal FeatureReader(BoundFeatures bound) => (this.bound, mask) = (bound, bound.Images.Mask?.OpenReader());

    /// <summary>One array per feature, valid until the next call; NaN where missing or masked.</summary>
    public float[][] Read(Window window)
    {
        byte[] counted = mask?.Read(window) ?? [];
        bool wanted = mask is null || counted.AsSpan().ContainsAnyExcept((byte)0);
        foreach (var image in bound.Bands.GroupBy(band => band.Value.Image))
        {
            float[][] buffers = [.. image.Select(band => Buffer(band.Key, window.Pixels))];
            if (wanted)
            {
                Reader(image.Key).Read([.. image.Select(band => band.Value.Number)], window, buffers);
            }

            Array.ForEach(buffers, buffer => MissingData.Hide<float>(counted, buffer));
        }

        return [.. bound.Features.Features.Select(feature => feature.Compute(band => values[band]))];
    }

    public void Dispose()
    {
        mask?.Dispose();
        foreach (var reader in readers.Values)
        {
            reader.Dispose();
        }
    }

    private float[] Buffer(Band band, int pixels) => values.TryGetValue(band, out float[]? buffer) && buffer.Length == pixels ? buffer : values[band] = new float[pixels];

    private AlignedReader<float> Reader(int image) =>
        readers.TryGetValue(image, out var reader) ? reader : readers[image] = new AlignedReader<float>(bound.Images.Images[image], bound.Images.Grid);
}
