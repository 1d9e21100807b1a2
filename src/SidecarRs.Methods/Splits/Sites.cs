using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Splits;

/// <summary>
/// Groups of one class that lie within the scale of a model's context look alike to it even in pure noise, so one would
/// give the other away. They are held out together, as one site.
/// </summary>
public static class Sites
{
    // A larger site, when held out, would leave too little of its class to learn from.
    private const double LargestShareOfAClass = 0.5;

    private static readonly double[] SharesOfTheReach = [1, 0.75, 0.5];

    /// <returns>Each sample's site. A class whose samples would nearly all be one gets a shorter reach, or keeps its groups.</returns>
    public static int[] Of((int Column, int Row)[] pixels, int[] labels, int[] groups, double reach)
    {
        (double X, double Y)[] places = Array.ConvertAll(pixels, pixel => ((double)pixel.Column, (double)pixel.Row));
        int[][] rowsByClass = Stratification.RowsByStratum(labels, labels.Max() + 1);

        var siteInClass = new (int Label, int Site)[labels.Length];
        foreach (int[] rows in rowsByClass.Where(rows => rows.Length > 0))
        {
            int[] ownGroups = groups.Gather(rows);
            var attempts = SharesOfTheReach.Select(share =>
                Clumps.Link(places.Gather(rows), new int[rows.Length], ownGroups, share * reach)
            );
            foreach (var (row, site) in rows.Zip(attempts.FirstOrDefault(AreAllSmall, ownGroups)))
            {
                siteInClass[row] = (labels[row], site);
            }
        }

        // A block of a label raster has several classes, and can chain their sites into one.
        int[] sites = Clumps.Link(places, Numbering.InOrderOfAppearance(siteInClass), groups, reach);
        bool SpoilsClass(int[] rows) => AreAllSmall(groups.Gather(rows)) && !AreAllSmall(sites.Gather(rows));
        return rowsByClass.Any(SpoilsClass) ? groups : sites;
    }

    private static bool AreAllSmall(int[] sites) =>
        sites.CountBy(site => site).All(site => site.Value <= LargestShareOfAClass * sites.Length);
}
