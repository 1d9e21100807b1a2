using SidecarRs.Geo.Files;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Tests;

public class ResamplerTests
{
    private const int Side = 60;

    private static readonly Grid Raster = new(Side, Side, Affine.Identity, null);
    private static readonly Source Input = new("input", "image.tif");

    public static TheoryData<string, double> AlgorithmsAndPixelSizes =>
        new MatrixTheoryData<string, double>(Enum.GetNames<ResampleAlgorithm>(), [0.7, 2.6]);

    [Theory]
    [InlineData("Bilinear", 0.7)]
    [InlineData("Cubic", 0.7)]
    [InlineData("Bilinear", 2)]
    [InlineData("Cubic", 2)]
    public void ASlopeIsInterpolatedExactly(string algorithm, double pixelSize)
    {
        var grid = new Grid(15, 15, new Affine(10.3, pixelSize, 0, 12.1, 0, pixelSize), null);
        float[] slope = Plane((column, row) => (2 * (column + 0.5f)) - (3 * (row + 0.5f)));

        float[] result = Resample([slope], Raster, grid, algorithm, grid.Bounds)[0];

        foreach (var (index, value) in result.Index())
        {
            var (column, row) = grid.Bounds.PixelAt(index);
            var (x, y) = grid.Centre(column, row);
            Assert.Equal((2 * x) - (3 * y), value, tolerance: 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(AlgorithmsAndPixelSizes))]
    public void APixelDoesNotDependOnItsWindow(string algorithm, double pixelSize)
    {
        var random = new Random(0);
        float[] holed = Plane((column, _) => column > 40 && random.Next(3) == 0 ? float.NaN : random.Next(5) / 7f);
        float[][] bands = [holed, Plane((_, _) => random.NextSingle())];
        var grid = Turned(pixelSize);

        float[][] whole = Resample(bands, Raster, grid, algorithm, grid.Bounds);

        for (int index = 0; index < grid.Bounds.Pixels; index += 11)
        {
            var (column, row) = grid.Bounds.PixelAt(index);
            var window = new Window(column, row, 1 + (index % 7), 1 + (index % 5)).Intersect(grid.Bounds);
            float[][] part = Resample(bands, Raster, grid, algorithm, window);
            Assert.Equal(grid.Bounds.Cut(whole[0], window), part[0]);
            Assert.Equal(grid.Bounds.Cut(whole[1], window), part[1]);
        }
    }

    [Theory]
    [InlineData("Nearest", 0.7)]
    [InlineData("Bilinear", 0.7)]
    [InlineData("Cubic", 0.7)]
    [InlineData("Bilinear", 2.6)]
    [InlineData("Cubic", 2.6)]
    public void EachBandIsMissingExactlyWhereThePixelUnderTheCentreIs(string algorithm, double pixelSize)
    {
        var random = new Random(0);
        float[][] bands = [Plane((_, _) => random.Next(2) == 0 ? float.NaN : 5), Plane((_, _) => 8)];
        var grid = Turned(pixelSize);

        float[][] result = Resample(bands, Raster, grid, algorithm, grid.Bounds);

        for (int index = 0; index < grid.Bounds.Pixels; index++)
        {
            var (column, row) = grid.Bounds.PixelAt(index);
            var (x, y) = grid.Centre(column, row);
            foreach (var (band, resampled) in bands.Zip(result))
            {
                float expected = Raster.Bounds.Contains(x, y) ? band[Raster.Bounds.IndexOf((int)x, (int)y)] : float.NaN;
                Assert.Equal(expected, resampled[index], tolerance: 1e-3f);
            }
        }
    }

    [Theory]
    [InlineData("Average", 4)]
    [InlineData("Mode", 2)]
    public void AnAreaTakesThePixelsThatHaveData(string algorithm, float expected)
    {
        float[] square = [2, 2, float.NaN, 8];
        float[] values = Plane((column, row) => column < 2 ? float.NaN : square[(row % 2 * 2) + (column % 2)]);
        var grid = new Grid(3, 1, new Affine(0, 2, 0, 0, 0, 2), null);

        float[] result = Resample([values], Raster, grid, algorithm, grid.Bounds)[0];

        Assert.Equal([float.NaN, expected, expected], result);
    }

    [Theory]
    [InlineData(0, 1.5f)]
    [InlineData(1, 9.5f)]
    [InlineData(5, 55.5f)]
    public void ALargePixelAveragesTheColumnsUnderItAlsoAtTheEdge(int column, float expected)
    {
        // The first pixel covers columns 0 to 3, the second 4 to 15, and the last 52 to 59.
        var grid = new Grid(6, 1, new Affine(-8, 12, 0, 0, 0, 12), null);

        float[] result = Resample([Plane((x, _) => x)], Raster, grid, "Average", new Window(column, 0, 1, 1))[0];

        Assert.Equal([expected], result);
    }

    [Fact]
    public void AWindowAroundThePoleFindsTheRowsNearestToIt()
    {
        // Each row is a tenth of a degree, which is 11.2 km, and holds its own number.
        var degrees = new Grid(Side, Side, new Affine(-180, 6, 0, 90, 0, -0.1), Crs.FromEpsg(4326));
        var polar = new Grid(21, 21, new Affine(-105_000, 10_000, 0, 105_000, 0, -10_000), Crs.FromEpsg(3413));

        float[] result = Resample([Plane((_, row) => row)], degrees, polar, "Nearest", polar.Bounds)[0];

        Assert.DoesNotContain(float.NaN, result);
        Assert.Equal(0, result[polar.Bounds.IndexOf(11, 10)]);
        Assert.Equal(4, result[polar.Bounds.IndexOf(15, 10)]);
    }

    [Fact]
    public void AMuchFinerRasterIsReadInPieces()
    {
        var fine = new Grid(3000, 3000, Affine.Identity, null);
        var grid = new Grid(30, 30, new Affine(0.25, 100, 0, 0.25, 0, 100), null);
        using var mapping = new PixelMapping(grid, fine, Input);
        float[] result = new float[grid.Bounds.Pixels];
        int largestRead = 0;

        void ReadIndices(Window window, (int Width, int Height) size, float[][] values)
        {
            largestRead = Math.Max(largestRead, window.Pixels);
            fine.Bounds.IndicesOf(window).Select(index => (float)index).ToArray().CopyTo(values[0], 0);
        }

        new Resampler<float>(mapping, ResampleAlgorithm.Nearest).Resample(ReadIndices, grid.Bounds, [result]);

        var pixels = Enumerable.Range(0, result.Length).Select(grid.Bounds.PixelAt);
        Assert.Equal(pixels.Select(pixel => (((100f * pixel.Row) + 50) * 3000) + (100 * pixel.Column) + 50), result);
        Assert.InRange(largestRead, 1, fine.Bounds.Pixels / 2);
    }

    /// <summary>The grid is turned against the raster, and reaches beyond all of its edges.</summary>
    private static Grid Turned(double pixelSize)
    {
        int side = (int)(80 / pixelSize);
        var transform = new Affine(-14.2137, pixelSize, 0.13 * pixelSize, -3.6171, -0.13 * pixelSize, pixelSize);
        return new Grid(side, side, transform, null);
    }

    private static float[] Plane(Func<int, int, float> valueAt) =>
        [.. Enumerable.Range(0, Side * Side).Select(index => valueAt(index % Side, index / Side))];

    private static float[][] Resample(float[][] bands, Grid raster, Grid grid, string algorithm, Window window)
    {
        void Read(Window wanted, (int Width, int Height) size, float[][] values)
        {
            var inside = wanted.Intersect(raster.Bounds);
            foreach (var (band, plane) in bands.Zip(values))
            {
                Array.Fill(plane, float.NaN);
                wanted.Paste(raster.Bounds.Cut(band, inside), inside, plane);
            }
        }

        using var mapping = new PixelMapping(grid, raster, Input);
        float[][] results = Array.ConvertAll(bands, _ => new float[window.Pixels]);
        new Resampler<float>(mapping, Enum.Parse<ResampleAlgorithm>(algorithm)).Resample(Read, window, results);
        return results;
    }
}
