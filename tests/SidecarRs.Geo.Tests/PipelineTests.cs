using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Outputs;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Geo.Tests;

public class PipelineTests
{
    [Theory]
    [InlineData(1000, 700, false, 3)]
    [InlineData(1000, 700, true, 3)]
    [InlineData(333, 1, false, 900)]
    [InlineData(1, 5000, true, 900)]
    public void TilesCoverEveryPixelOnce(int width, int height, bool striped, int planes)
    {
        var tiling = Tiling.For(new Grid(width, height, Affine.Identity, null), striped, planes);
        Window[] tiles = [.. Enumerable.Range(0, tiling.Count).Select(index => tiling[index])];
        Assert.Equal(width * height, tiles.Sum(tile => tile.Pixels));
        Assert.All(tiles.Index(), tile =>
            Assert.Equal(tile.Index, tiling.IndexOf(tile.Item.Right - 1, tile.Item.Bottom - 1))
        );
    }

    [Fact]
    public void ResultsArriveInOrderAndFewAreHeld()
    {
        int computed = 0;
        var consumed = new List<int>();
        TilePipeline.Run(
            500,
            Fixtures.Job with
            {
                Threads = 4,
            },
            () => new MemoryStream(),
            (_, index) => (Interlocked.Increment(ref computed), index),
            (_, result) =>
            {
                Assert.InRange(Volatile.Read(ref computed) - consumed.Count, 1, 8);
                consumed.Add(result.index);
            }
        );
        Assert.Equal(Enumerable.Range(0, 500), consumed);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AFailureSurfacesAsItselfAndClosesEveryWorker(bool inWorker)
    {
        var opened = new System.Collections.Concurrent.ConcurrentBag<MemoryStream>();
        MemoryStream Open()
        {
            var stream = new MemoryStream();
            opened.Add(stream);
            return stream;
        }

        static int Fail(bool now) => now ? throw new InputException("input", "broken.") : 0;
        Assert.Throws<InputException>(() =>
            TilePipeline.Run(
                100,
                Fixtures.Job,
                Open,
                (_, index) => Fail(inWorker && index == 40),
                (index, _) => Fail(index == 50)
            )
        );
        Assert.Equal([false, false], opened.Select(stream => stream.CanRead));
    }

    [Fact]
    public void TheMissingRuleIsTheSameInVectorsAndInTheRemainder()
    {
        float[] pattern = [2, -9999, float.NaN, float.NegativeInfinity, -3.4e38f, -9.2e18f, 0];
        float[] expected = [2, float.NaN, float.NaN, float.NaN, float.NaN, float.NaN, 1],
            values = new float[7 * 9];
        var band = new BandHeader(1, "", new Dictionary<string, string>(), -9999, new(0.5, 1), false, false);
        MissingData.Decode<float>([.. Enumerable.Repeat(pattern, 9).SelectMany(run => run)], band, values);
        Assert.Equal(Enumerable.Repeat(expected, 9).SelectMany(run => run), values);
    }

    [Fact]
    public void AnUncommittedStageLeavesTheOldOutputAlone()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["map.tif"], "old");
        using (var stage = new OutputStage([]))
        {
            stage.Add("output", scratch["map.tif"]).Write(stream => stream.Write("new"u8));
        }

        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(scratch.Folder))));
    }

    [Fact]
    public void ACommitRemovesTheOldOutputsOverviews()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["map.tif.ovr"], "old");
        using (var stage = new OutputStage([]))
        {
            stage.Add("output", scratch["map.tif"]).Write(stream => stream.Write("new"u8));
            stage.Commit();
        }

        Assert.Equal("new", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(scratch.Folder))));
    }
}
