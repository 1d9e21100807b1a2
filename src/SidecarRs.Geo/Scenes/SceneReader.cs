using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Rasters;

namespace SidecarRs.Geo.Scenes;

/// <summary>Reads an image's values on a grid, with NaN for everything that is missing. For one thread.</summary>
internal interface IImageReader : IDisposable
{
    /// <param name="bands">The image's own numbers.</param>
    /// <param name="values">Each band has an array that is at least as long as the window.</param>
    void Read(int[] bands, Window window, float[][] values);
}

/// <summary>For an image whose bands lie in one file or several. A file is opened when a band of it is first read.</summary>
internal sealed class SceneReader(InputImage image, Grid grid) : IImageReader
{
    private readonly Dictionary<int, InputBand> bandsByNumber = image.Bands.ToDictionary(band => band.Number);
    private readonly Dictionary<RasterHeader, AlignedReader<float>> readers = new(ReferenceEqualityComparer.Instance);

    private readonly Dictionary<CloudMask, CloudMaskReader> cloudReaders = [];
    private readonly IImageReader? heightReader = image.Heights?.OpenReader(grid.Crop(grid.Bounds));
    private readonly IImageReader? slopeReader = image.Slopes?.OpenReader(grid.Crop(grid.Bounds));
    private readonly Func<Window, float[]>? turnsIn = image.Swath?.TurnsOn(grid, image.Source);

    public void Read(int[] bands, Window window, float[][] values)
    {
        CloudMaskReader?[] clouds = Array.ConvertAll(bands, CloudsOf);
        if (clouds.Any(mask => mask?.ShowsGroundIn(window) != false))
        {
            ReadWithoutFill(bands, window, values);
            RemoveAtmosphere(bands, window, values);
            RemoveShading(bands, window, values);
        }

        foreach (var (mask, plane) in clouds.Zip(values))
        {
            mask?.Hide(window, plane);
        }
    }

    public void Dispose()
    {
        foreach (var reader in readers.Values.Concat<IDisposable>(cloudReaders.Values))
        {
            reader.Dispose();
        }

        heightReader?.Dispose();
        slopeReader?.Dispose();
    }

    private void RemoveAtmosphere(int[] bands, Window window, float[][] values)
    {
        float[] heights = heightReader is null ? [] : new float[window.Pixels];
        heightReader?.Read([image.Heights!.Bands[0].Number], window, [heights]);
        float[] turns = turnsIn?.Invoke(window) ?? [];
        foreach (var (number, plane) in bands.Zip(values))
        {
            bandsByNumber[number].Atmosphere?.ToSurface(plane.AsSpan(0, window.Pixels), heights, turns);
        }
    }

    /// <summary>Where the elevation model has no height, the ground counts as flat.</summary>
    private void RemoveShading(int[] bands, Window window, float[][] values)
    {
        if (slopeReader is null || image.Acquisition.Sun is not { } sun)
        {
            return;
        }

        float[][] slopes = [new float[window.Pixels], new float[window.Pixels]];
        slopeReader.Read([1, 2], window, slopes);
        float[] light = Array.ConvertAll(sun.Illuminate(slopes[0], slopes[1]), cosine =>
            float.IsNaN(cosine) ? (float)sun.CosineOfZenith : cosine
        );
        foreach (var (number, plane) in bands.Zip(values))
        {
            bandsByNumber[number].Terrain?.Apply(plane[..window.Pixels], light).CopyTo(plane, 0);
        }
    }

    private CloudMaskReader? CloudsOf(int band)
    {
        if (bandsByNumber[band].Clouds is not { } mask)
        {
            return null;
        }

        if (!cloudReaders.TryGetValue(mask, out var reader))
        {
            reader = new CloudMaskReader(mask, grid.Crop(grid.Bounds));
            cloudReaders[mask] = reader;
        }

        return reader;
    }

    private void ReadWithoutFill(int[] bands, Window window, float[][] values)
    {
        ReadBands(bands, window, values);
        if (image.ZeroFillBands.Count > 0 && FindZeroFill(bands, window, values) is { } valid)
        {
            foreach (float[] plane in values)
            {
                MissingData.Hide<float>(valid, plane);
            }
        }
    }

    private void ReadBands(int[] bands, Window window, float[][] values)
    {
        var byFile = bands
            .Zip(values)
            .GroupBy(
                band => bandsByNumber[band.First].Raster,
                (IEqualityComparer<RasterHeader>)ReferenceEqualityComparer.Instance
            );
        foreach (var ofFile in byFile)
        {
            int[] numbersInFile = [.. ofFile.Select(band => bandsByNumber[band.First].Stored.Number)];
            ReaderOf(ofFile.Key).Read(numbersInFile, window, [.. ofFile.Select(band => band.Second)]);
        }
    }

    private AlignedReader<float> ReaderOf(RasterHeader raster)
    {
        if (!readers.TryGetValue(raster, out var reader))
        {
            var ownBands = image.Bands.Where(band => ReferenceEquals(band.Raster, raster));
            var decodings = ownBands.Select(band => band.Decoding).DistinctBy(band => band.Number);
            reader = new AlignedReader<float>(raster with { Bands = [.. decodings] }, grid);
            readers[raster] = reader;
        }

        return reader;
    }

    /// <summary>
    /// Zero for the pixels that are fill; null if none is. Bands that were not asked for are read only while some pixel
    /// may still be.
    /// </summary>
    private byte[]? FindZeroFill(int[] bands, Window window, float[][] values)
    {
        byte[]? valid = null;
        foreach (int number in image.ZeroFillBands.OrderByDescending(bands.Contains))
        {
            int index = Array.IndexOf(bands, number);
            float[] plane = index >= 0 ? values[index] : new float[window.Pixels];
            if (index < 0)
            {
                ReadBands([number], window, [plane]);
            }

            float storedZero = (float)bandsByNumber[number].ToValues.Offset;
            valid ??= new byte[window.Pixels];
            for (int pixel = 0; pixel < valid.Length; pixel++)
            {
                valid[pixel] |= plane[pixel] == storedZero ? (byte)0 : (byte)1;
            }

            if (!valid.AsSpan().Contains((byte)0))
            {
                return null;
            }
        }

        return valid;
    }
}
