using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Tests;

/// <summary>The rule for test samples, on eight samples in two polygons of four.</summary>
public class TestSetTests
{
    private static readonly int[] Polygons = [0, 0, 0, 0, 1, 1, 1, 1];

    private readonly Recorder recorder = new();

    private static TestSet All => TestSet.Of(Polygons, new ClassVariable(["a", "b"]), LeakageRule.ForFile("points"));

    private Job Job => recorder.Job;

    [Theory]
    [InlineData(new int[] { }, new[] { 0, 1, 2, 3, 4, 5, 6, 7 })]
    [InlineData(new[] { 0, 1 }, new[] { 2, 3, 4, 5, 6, 7 })]
    [InlineData(new[] { 0, 1, 2 }, new[] { 4, 5, 6, 7 })]
    public void APolygonIsLeftOutWholeOnlyIfMoreThanHalfOfItLeaks(int[] leaking, int[] expected)
    {
        var testSet = All.Without(Job, Of(Leak.UsedForTraining, leaking));

        Assert.Equal(expected, testSet.Rows);
        Assert.True(testSet.Independence.Holds);
    }

    [Fact]
    public void TheWarningCountsWhatWasLeftOutByClass()
    {
        All.Without(Job, Of(Leak.UsedForTraining, [0, 1, 2, 7]));

        Assert.Equal(["Left out of 'points': 5 samples used for training too ('a' 4, 'b' 1)."], recorder.Warnings);
    }

    [Fact]
    public void AllSamplesTestIfNoneWouldRemain()
    {
        var testSet = All.Without(Job, Of(Leak.UsedForFeatures, [0, 1, 2, 5, 6, 7]));

        Assert.Equal(8, testSet.Rows.Length);
        Assert.Equal(Leak.UsedForFeatures, testSet.Independence.Cause);
        Assert.Equal([testSet.Independence.Warning], recorder.Warnings);
    }

    [Fact]
    public void ExclusionsThatAreGivenTogetherApplyTogetherOrNotAtAll()
    {
        var needsFour = All with { AreEnough = rows => rows.Length >= 4 };

        var testSet = needsFour.Without(Job, Of(Leak.SameStand, [0]), Of(Leak.OverlappingWindows, [4, 5, 6]));

        Assert.Equal(8, testSet.Rows.Length);
        Assert.Equal(Leak.OverlappingWindows, testSet.Independence.Cause);
    }

    [Fact]
    public void ALaterExclusionDoesNotRestoreIndependence()
    {
        var dependent = All.Without(Job, Of(Leak.UsedForTraining, [0, 1, 2, 4, 5, 6]));

        var testSet = dependent.Without(Job, Of(Leak.UsedForFeatures, [0]));

        Assert.Equal(Leak.UsedForTraining, testSet.Independence.Cause);
    }

    [Theory]
    [InlineData(6, true)]
    [InlineData(7, false)]
    public void WindowsThatReachThreePixelsOverlapUpToSixPixelsApart(int distance, bool overlap)
    {
        var exclusion = Exclusion.OfWindows([(10 + distance, 8)], training: [(10, 10)], reach: 3);

        Assert.Equal([overlap], exclusion.IsAffected);
    }

    private static Exclusion Of(Leak leak, int[] rows) =>
        new(leak, [.. Polygons.Select((_, row) => rows.Contains(row))]) { Pieces = Polygons };
}
