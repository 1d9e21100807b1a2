namespace SidecarRs.Methods.Splits;

/// <summary>
/// A model does best near its training samples. So a test speaks of the map only if its samples lie about as far from the
/// training samples as the map's pixels do (Meyer and Pebesma 2022).
/// </summary>
/// <param name="Share">This share of the test samples, and of the map's pixels, lie farther than these distances in pixels.</param>
public sealed record TestDistance(double Share, int OfTests, int OfMap)
{
    // A difference of a few pixels only shows that the samples are dense.
    private const int LeastDifference = 5;

    // The median is compared first. The upper quartile shows the gaps between loose clumps.
    private static readonly double[] Shares = [0.5, 0.25];

    /// <summary>Finds distances at which the tests are less than half as far as the map. It gives null if they are far enough.</summary>
    /// <param name="splits">These are the test samples of each fold, and the samples that train it.</param>
    /// <param name="samples">These train the model that makes the map.</param>
    /// <param name="mapPixels">These come from all over the map.</param>
    /// <param name="limit">No distance can be longer than this.</param>
    public static TestDistance? FindTooShort(
        IEnumerable<((int Column, int Row)[] Tests, (int Column, int Row)[] Training)> splits,
        (int Column, int Row)[] samples,
        (int Column, int Row)[] mapPixels,
        int limit
    )
    {
        int[] ofTests =
        [
            .. splits.SelectMany(split => DistanceMatching.Distances(split.Tests, split.Training, limit)).Order(),
        ];
        int[] ofMap = DistanceMatching.Distances(mapPixels, samples, limit);
        if (ofTests.Length == 0 || ofMap.Length == 0)
        {
            return null;
        }

        static int ExceededBy(double share, int[] ascending) => ascending[(int)((1 - share) * ascending.Length)];

        var compared = Shares.Select(share => new TestDistance(
            share,
            ExceededBy(share, ofTests),
            ExceededBy(share, ofMap)
        ));
        return compared.FirstOrDefault(one =>
            2 * one.OfTests < one.OfMap && one.OfMap - one.OfTests >= LeastDifference
        );
    }
}
