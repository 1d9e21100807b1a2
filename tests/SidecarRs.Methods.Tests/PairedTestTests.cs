using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Tests;

public class PairedTestTests(ITestOutputHelper output)
{
    /// <summary>These are Darwin's differences in the height of maize. Fisher (1935) counted 1,726 of the 32,768 choices of signs.</summary>
    [Fact]
    public void TheSignFlipTestGivesFishersFigure() =>
        Assert.Equal(1726 / 32768.0, SignFlipTest.P([49, -67, 8, 16, 6, 23, 28, 41, 14, 29, 56, 24, 75, 60, -48]), 12);

    [Fact]
    public void TheUnitOfTheDifferencesDoesNotMatter() =>
        Assert.Equal(2 / 128.0, SignFlipTest.P([0.00011, 0.00023, 0.00037, 0.00041, 0.00059, 0.00061, 0.00079]), 12);

    [Theory]
    [InlineData(8)]
    [InlineData(40)]
    [InlineData(800)]
    public void OnNoiseAWinnerIsNamedInAtMostSixRunsOfAHundred(int groups)
    {
        const int Runs = 3000;

        var random = new SeededRandom(seed: 1);
        Tally Group()
        {
            int size = 1 + random.Next(30);
            return new Tally(random.Next(size + 1) - random.Next(size + 1), size);
        }

        int winners = 0;
        for (int run = 0; run < Runs; run++)
        {
            var lead = new PairedTest().Run([.. Enumerable.Range(0, groups).Select(_ => Group())]);
            winners += lead.Winner == Winner.Neither ? 0 : 1;
        }

        output.WriteLine($"{groups} groups: {winners} winners in {Runs} runs");
        Assert.InRange(winners / (double)Runs, 0.02, 0.06);
    }

    /// <summary>Stands vary by N(rise, 2²) and pixels by N(0, 1), so the AUC is the normal distribution at rise / √6.</summary>
    [Theory]
    [InlineData(4, 0.9488)]
    [InlineData(6, 0.9928)]
    public void TheIntervalOfAnAucFromThreeClearStandsHoldsTheTruth(double rise, double auc)
    {
        const int Draws = 100;

        var random = new SeededRandom(seed: 1);
        int[] groups = [.. Enumerable.Range(0, 30 + 2000).Select(row => row < 30 ? row / 10 : row)];
        int held = 0;
        for (int draw = 0; draw < Draws; draw++)
        {
            double[] stands = [.. Enumerable.Range(0, 3).Select(_ => rise + (2 * random.NextGaussian()))];
            float[] scores = Array.ConvertAll(groups, group =>
                (float)(stands.ElementAtOrDefault(group) + random.NextGaussian())
            );
            var interval = AucInterval.Of(Roc.Of(scores, targets: 30).Auc, scores, groups, targetCount: 30)!;
            held += interval.Low <= auc && auc <= interval.High ? 1 : 0;
        }

        output.WriteLine($"rise {rise}: held in {held} of {Draws}");
        Assert.InRange(held, 92, Draws);
    }
}
