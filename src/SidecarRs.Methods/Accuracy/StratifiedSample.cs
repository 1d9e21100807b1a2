using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Accuracy;

/// <param name="Value">This is null if it is undefined.</param>
/// <param name="Margin">1.96 standard errors, as Olofsson et al. give it; null where the samples are too few.</param>
/// <param name="Interval">The 95% interval of <see cref="GroupedShare"/>, which also holds near 0 and 1.</param>
public sealed record Estimate(double? Value, double? Margin, Interval? Interval);

/// <summary>
/// A stratified random sample of an area. Each sample stands for its stratum's share of the area over the stratum's
/// number of samples (Stehman 2014). Where the strata are the assessed map's classes, that is Olofsson et al. 2014.
/// </summary>
public sealed class StratifiedSample
{
    /// <summary>Half the width of a 95% interval, in standard errors.</summary>
    public const double Z95 = 1.96;

    private readonly double[] weights;

    // These are the samples' numbers, by stratum and group.
    private readonly int[][][] members;

    /// <param name="strata">Each sample's, as an index into <paramref name="areas"/>.</param>
    /// <param name="areas">These may be in any unit.</param>
    /// <param name="groups">Samples with the same number were not drawn independently.</param>
    public StratifiedSample(int[] strata, double[] areas, int[] groups)
    {
        int[][] rows = Stratification.RowsByStratum(strata, areas.Length);
        weights = Array.ConvertAll(strata, stratum => areas[stratum] / rows[stratum].Length);
        members =
        [
            .. rows.Where((own, stratum) => own.Length > 0 && areas[stratum] > 0).Select(own => ByGroup(own, groups)),
        ];
    }

    /// <summary>The area that the counted samples stand for.</summary>
    public double Area(Func<int, bool> counts) => weights.Where((_, sample) => counts(sample)).Sum();

    /// <summary>Σ weight · hits / Σ weight, over the samples that count.</summary>
    /// <param name="hits">This gives a sample's value, from 0 to 1.</param>
    public Estimate Share(Func<int, double> hits, Func<int, bool> counts)
    {
        var tallies = Tallies(hits, counts);
        if (GroupedShare.OfStrata(tallies) is not { } share)
        {
            return new Estimate(null, null, null);
        }

        var interval = share.Interval();
        double standardError = Math.Sqrt(GroupedShare.VarianceWithinStrata(tallies, share.Value)) / Area(counts);
        if (interval is null || double.IsNaN(standardError))
        {
            return new Estimate(share.Value, null, null);
        }

        // Where no sample differs from the others of its stratum the formula gives 0, which no sample can justify.
        bool hasCollapsed = standardError < 1e-12;
        double farthest = Math.Max(share.Value - interval.Low, interval.High - share.Value);
        return new Estimate(share.Value, hasCollapsed ? farthest : Z95 * standardError, interval);
    }

    /// <param name="scores">This gives a sample's score, as <see cref="Lead.Score"/> defines it.</param>
    public Lead LeadBy(Func<int, double> scores, Func<int, bool> counts)
    {
        var tallies = Tallies(scores, counts);
        return Lead.Of(GroupedShare.OfStrata(tallies)!, tallies.SelectMany(stratum => stratum));
    }

    private static int[][] ByGroup(int[] rows, int[] groups) =>
        [.. rows.GroupBy(row => groups[row]).Select(group => group.ToArray())];

    private Tally[][] Tallies(Func<int, double> hits, Func<int, bool> counts)
    {
        Tally TallyOf(int[] group)
        {
            var tally = default(Tally);
            foreach (int sample in group)
            {
                if (counts(sample))
                {
                    tally = new Tally(tally.Hits + (weights[sample] * hits(sample)), tally.Total + weights[sample]);
                }
            }

            return tally;
        }

        return Array.ConvertAll(members, stratum => Array.ConvertAll(stratum, TallyOf));
    }
}
