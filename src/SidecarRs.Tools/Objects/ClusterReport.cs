using SidecarRs.Methods.Clustering;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Objects;

internal static class ClusterReport
{
    private const int MostCompared = 15;

    public static IEnumerable<Block> Blocks(Clusterer clusterer, int chosen, Job job)
    {
        int[] range = [.. Enumerable.Range(2, Math.Max(MostCompared, (2 * chosen) - 1))];
        var counts = clusterer.Compare([.. range.Spread(MostCompared).Union([chosen]).Order()], job);
        var apart = counts.MaxBy(one => one.Silhouette)!;
        yield return new Heading("How many clusters?");
        yield return new Paragraph(
            $"By k-means on a small sample, {chosen} clusters explain {Format.Percent(counts.First(one => one.Clusters == chosen).Explained)} of the variance. "
                + $"More are worth having until that curve flattens. They stand furthest apart at {apart.Clusters}, with a silhouette of {apart.Silhouette:0.00}; "
                + "below about 0.25, the image has gradients rather than distinct kinds."
        );

        var chart = new LineChart([.. counts.Select(one => (double)one.Clusters)], "Number of clusters", "")
        {
            Marks = [chosen],
        };
        yield return chart.Draw(
            new ChartSeries("Share of the variance explained", Charts.Blue, counts.Select(one => one.Explained)),
            new ChartSeries("Silhouette", Charts.Orange, counts.Select(one => one.Silhouette))
        );
    }
}
