using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Inputs;

/// <summary>Some stored numbers of a band, with NaN for what its file declares missing. They match from band to band.</summary>
/// <param name="Border">From the image's outermost pixels. Neighbours along an edge mostly follow each other.</param>
/// <param name="Spread">From all over the image.</param>
internal sealed record BandSample(float[] Border, float[] Spread);

/// <summary>
/// A first look at an image's numbers, by which its fill and its units are judged. Its cost does not grow with the image,
/// and no band is read twice.
/// </summary>
internal sealed class ImageSample(Grid grid)
{
    // A square lies within a block or two of most files. A striped file is read in whole rows.
    private const int SquareSide = 256;
    private const int SquaresAcross = 4;
    private const int Rows = 64;

    private const int SpreadPixels = 20_000;

    // Of many bands, this many stand for all.
    private const int MostBands = 12;

    private readonly Dictionary<(Source File, int Number), BandSample> samples = [];
    private Window[]? windows;

    /// <summary>All of a few bands, or some from all over the list of many; none that is flagged as bad.</summary>
    public static InputBand[] Representatives(IEnumerable<InputBand> bands) =>
        bands.Where(band => !band.IsBad).ToArray().Spread(MostBands);

    /// <summary>Of the bands' representatives, without fill, and without the zeros that may be fill.</summary>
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
            foreach (
                var ofFile in bands
                    .DistinctBy(KeyOf)
                    .Where(band => !samples.ContainsKey(KeyOf(band)))
                    .GroupBy(band => band.File)
            )
            {
                foreach (var (band, sample) in ofFile.Zip(Read([.. ofFile], job)))
                {
                    samples[KeyOf(band)] = sample;
                }
            }

            return Array.ConvertAll(bands, band => samples[KeyOf(band)]);
        }
    }

    private static BandSample[] Collect(Window bounds, Window[] windows, int bandCount, Func<Window, float[][]> read)
    {
        // Odd, so that it does not hit the same columns in every row.
        int stride = (int)(windows.Sum(window => (long)window.Pixels) / SpreadPixels) | 1;
        List<float>[][] edges = [.. Enumerable.Range(0, bandCount).Select(_ => new List<float>[] { [], [], [], [] })];
        List<float>[] spread = [.. Enumerable.Range(0, bandCount).Select(_ => new List<float>())];
        Window[] sides =
        [
            bounds with
            {
                Height = 1,
            },
            bounds with
            {
                X = bounds.Right - 1,
                Width = 1,
            },
            bounds with
            {
                Y = bounds.Bottom - 1,
                Height = 1,
            },
            bounds with
            {
                Width = 1,
            },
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

    /// <summary>Where pieces of a side start so as to touch both its ends; all of it if they would leave no gap.</summary>
    private static (int Start, int Length)[] Pieces(int side, int count, int length)
    {
        if (side <= count * length)
        {
            return
            [
                .. Enumerable
                    .Range(0, Lattice.StepsToCover(side, length))
                    .Select(piece => (piece * length, Math.Min(length, side - (piece * length)))),
            ];
        }

        int lastStart = (side - 1) / length * length;
        int StartOf(int piece) => (int)((long)lastStart * piece / (count - 1)) / length * length;
        return [.. Enumerable.Range(0, count).Select(StartOf).Select(start => (start, Math.Min(length, side - start)))];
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
        float[][] ReadWindow(Window window)
        {
            job.ThrowIfCancelled();
            return reader.Read(numbers, window);
        }

        return Collect(grid.Bounds, Windows(raster), numbers.Length, ReadWindow);
    }

    private Window[] Windows(RasterHeader raster)
    {
        // The bands of one image must be sampled alike, so the first that is read decides.
        if (windows is null)
        {
            int across = raster.Source.IsRemote ? 2 : SquaresAcross;
            bool isLarge = (long)grid.Width * grid.Height > Math.Pow(across * SquareSide, 2);
            bool takesRows = raster.IsStriped && isLarge;
            var columns = takesRows ? [(0, grid.Width)] : Pieces(grid.Width, across, SquareSide);
            var rows = takesRows
                ? Pieces(grid.Height, raster.Source.IsRemote ? SquaresAcross : Rows, 1)
                : Pieces(grid.Height, across, SquareSide);
            windows =
            [
                .. rows.SelectMany(row =>
                    columns.Select(column => new Window(column.Item1, row.Start, column.Item2, row.Length))
                ),
            ];
        }

        return windows;
    }

    /// <summary>The smallest overview costs one request, and shows all of the image. Null if there is none.</summary>
    private BandSample[]? ReadOverview(RasterHeader raster)
    {
        using var file = new RasterFile(raster.Source);
        if (!file.HasOverviews)
        {
            return null;
        }

        var reduced = new Window(0, 0, Math.Min(grid.Width, SquareSide / 2), Math.Min(grid.Height, SquareSide / 2));
        float[] ReadBand(BandHeader band)
        {
            float[] values = file.ReadThinned<float>(band.Number, file.Grid.Bounds, reduced.Width, reduced.Height);
            MissingData.Decode<float>(values, band, values);
            return values;
        }

        return Collect(reduced, [reduced], raster.Bands.Count, _ => [.. raster.Bands.Select(ReadBand)]);
    }
}
