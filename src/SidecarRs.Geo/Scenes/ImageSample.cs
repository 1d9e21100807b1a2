using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Scenes;

/// <summary>Holds some stored numbers of a band, with NaN for what its file declares missing. They match from band to band.</summary>
/// <param name="Border">These come from the image's outermost pixels. Neighbours along an edge mostly follow each other.</param>
/// <param name="Spread">These come from all over the image.</param>
internal sealed record BandSample(float[] Border, float[] Spread);

/// <summary>
/// A first look at an image's numbers, by which its fill and its units are inferred. Its cost does not grow with the image,
/// and no band is read twice.
/// </summary>
internal sealed class ImageSample(Grid grid)
{
    private const int OverviewSide = 128;
    private const int SpreadPixels = 20_000;

    // Of many bands, this many stand for all.
    private const int MostBands = 12;

    private readonly Dictionary<(Source File, int Number), BandSample> samples = [];
    private Window[]? windows;

    /// <summary>Takes all of a few bands, or some from all over the list of many. It takes none that is flagged as bad.</summary>
    public static InputBand[] Representatives(IEnumerable<InputBand> bands) =>
        bands.Where(band => !band.IsBad).ToArray().Spread(MostBands);

    /// <summary>Gives the values of the bands' representatives, without fill, and without the zeros that may be fill.</summary>
    public float[][] ScaledValues(IEnumerable<InputBand> bands, Job job)
    {
        InputBand[] chosen = Representatives(bands);
        float[] Scaled(InputBand band, BandSample sample)
        {
            var data = sample.Spread.Where(number =>
                number != 0 && number != band.Fill?.Value && number != band.SecondFill
            );
            return [.. data.Select(band.ToValues.Apply)];
        }

        return [.. chosen.Zip(Of(chosen, job), Scaled)];
    }

    public ValueLevels LevelsOf(IEnumerable<InputBand> bands, Job job) => ValueLevels.Of(ScaledValues(bands, job));

    public BandSample[] Of(InputBand[] bands, Job job)
    {
        static (Source, int) KeyOf(InputBand band) => (band.File, band.Stored.Number);

        lock (samples)
        {
            var unread = bands.DistinctBy(KeyOf).Where(band => !samples.ContainsKey(KeyOf(band)));
            InputBand[][] byFile = [.. unread.GroupBy(band => band.File).Select(ofFile => ofFile.ToArray())];
            if (byFile is [[var first, ..], ..])
            {
                // The bands of one image must be sampled alike, so the first that is read decides.
                windows ??= SampleWindows.Of(grid, first.Raster.IsStriped, first.File.IsRemote);
            }

            var read = job.Silent().Map(byFile.Length, file => Read(byFile[file], job));
            foreach (var (band, sample) in byFile.SelectMany(own => own).Zip(read.SelectMany(own => own)))
            {
                samples[KeyOf(band)] = sample;
            }

            return Array.ConvertAll(bands, band => samples[KeyOf(band)]);
        }
    }

    /// <summary>Gives up the numbers, which take up to 2 MB. If they are wanted later, they are read again.</summary>
    public void Forget()
    {
        lock (samples)
        {
            samples.Clear();
        }
    }

    private static BandSample[] Collect(Window bounds, Window[] windows, int bandCount, Func<Window, float[][]> read)
    {
        // Odd, so that it does not hit the same columns in every row.
        int stride = (int)(windows.Sum(window => (long)window.Pixels) / SpreadPixels) | 1;
        List<float>[][] edges = [.. Enumerable.Range(0, bandCount).Select(_ => new List<float>[] { [], [], [], [] })];
        List<float>[] spread = [.. Enumerable.Range(0, bandCount).Select(_ => new List<float>())];
        var (width, height) = (bounds.Width, bounds.Height);
        Window[] sides =
        [
            new(0, 0, width, 1),
            new(width - 1, 0, 1, height),
            new(0, height - 1, width, 1),
            new(0, 0, 1, height),
        ];
        foreach (var window in windows)
        {
            int[][] onSide = Array.ConvertAll(sides, side =>
                window.Intersect(side) is { IsEmpty: false } part ? [.. window.IndicesOf(part)] : Array.Empty<int>()
            );
            foreach (var (band, plane) in read(window).Index())
            {
                foreach (var (edge, indices) in edges[band].Zip(onSide))
                {
                    edge.AddRange(plane.Gather(indices));
                }

                for (int pixel = 0; pixel < plane.Length; pixel += stride)
                {
                    spread[band].Add(plane[pixel]);
                }
            }
        }

        return
        [
            .. edges.Zip(spread, (ofSides, values) =>
                new BandSample([.. ofSides.SelectMany(edge => edge)], [.. values])
            ),
        ];
    }

    private BandSample[] Read(InputBand[] bands, Job job)
    {
        var raster = bands[0].Raster with
        {
            Bands = [.. bands.Select(band => band.Stored with { Scaling = Scaling.None })],
        };
        if (raster.Source.IsRemote && ReadOverview(raster) is { } reduced)
        {
            return reduced;
        }

        int[] numbers = [.. raster.Bands.Select(band => band.Number)];
        using var reader = new AlignedReader<float>(raster, grid);
        reader.KeepBlocks();
        float[][] ReadWindow(Window window)
        {
            job.ThrowIfCancelled();
            return reader.Read(numbers, window);
        }

        return Collect(grid.Bounds, windows!, numbers.Length, ReadWindow);
    }

    /// <summary>The smallest overview costs one request, and shows all of the image. Null if there is none.</summary>
    private BandSample[]? ReadOverview(RasterHeader raster)
    {
        using var file = new RasterFile(raster.Source);
        if (!file.HasOverviews)
        {
            return null;
        }

        var reduced = new Window(0, 0, Math.Min(grid.Width, OverviewSide), Math.Min(grid.Height, OverviewSide));
        float[] ReadBand(BandHeader band)
        {
            float[] values = file.ReadThinned<float>(band.Number, file.Grid.Bounds, reduced.Width, reduced.Height);
            MissingData.Decode<float>(values, band, values);
            return values;
        }

        return Collect(reduced, [reduced], raster.Bands.Count, _ => [.. raster.Bands.Select(ReadBand)]);
    }
}
