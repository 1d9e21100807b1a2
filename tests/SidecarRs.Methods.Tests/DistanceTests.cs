using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Tests;

public class DistanceTests
{
    [Fact]
    public void TheNearestPixelIsTheOneThatTryingAllFinds()
    {
        var random = new SeededRandom(1);
        (int Column, int Row)[] pixels = [.. Enumerable.Range(0, 40).Select(_ => (random.Next(100), random.Next(100)))];
        var index = new PixelIndex(pixels);
        for (int probe = 0; probe < 500; probe++)
        {
            (int Column, int Row) from = (random.Next(140) - 20, random.Next(140) - 20);
            int nearest = pixels.Min(to => Math.Max(Math.Abs(to.Column - from.Column), Math.Abs(to.Row - from.Row)));
            Assert.Equal(Math.Min(nearest, 15), index.DistanceFrom(from, limit: 15));
            Assert.Equal(nearest <= 6, index.WindowsOverlap(from, halo: 3));
        }
    }

    [Theory]
    [InlineData(10, 0, false)]
    [InlineData(30, 2, false)]
    [InlineData(80, 5, false)]
    [InlineData(200, 5, true)]
    public void ABufferIsAsNarrowAsTheMapAllowsAndLeavesHalfOfAClass(int mapDistance, int withheld, bool fallsShort)
    {
        // One class on a line, ten pixels apart. Only the first sample is held out.
        (int Column, int Row)[] places = [.. Enumerable.Range(0, 11).Select(row => (10 * row, 0))];
        var folds = new Folds([0, .. Enumerable.Repeat(GroupedSplit.TrainingOnly, 10)], Count: 1);
        var matching = new DistanceMatching(mapDistance);

        var buffered = matching.Apply(folds, places, labels: new int[11]);
        Assert.Equal(Enumerable.Range(1, withheld), buffered.Withheld[0].Order());

        var split = (places.Gather(buffered.HeldOutRows(0)), places.Gather(buffered.TrainingRows(0)));
        var tooShort = TestDistance.FindTooShort([split], places, mapPixels: [(0, mapDistance)], limit: 1000);
        Assert.Equal(fallsShort, tooShort is not null);
    }
}
