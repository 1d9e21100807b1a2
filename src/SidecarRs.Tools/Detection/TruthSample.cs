using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Tools.Detection;

/// <summary>Random pixels of known truth that have every feature, the targets first.</summary>
/// <param name="DrawnShare">This share of the usable target pixels was drawn.</param>
internal sealed record TruthSample((int Column, int Row)[] Places, int TargetCount, double DrawnShare)
{
    private const int MostValues = 24_000_000;
    private const int MostOfAClass = 100_000;

    public bool IsTarget(int row) => row < TargetCount;

    /// <param name="rows">These must be in ascending order.</param>
    public bool HasBoth(int[] rows) => rows.Length > 0 && IsTarget(rows[0]) && !IsTarget(rows[^1]);

    /// <summary>Each pixel of both once. One that either calls a target is one.</summary>
    public TruthSample With(TruthSample other)
    {
        (int, int)[] targets = [.. Places[..TargetCount].Union(other.Places[..other.TargetCount])];
        return new TruthSample(
            [.. targets.Union(Places).Union(other.Places)],
            targets.Length,
            Math.Min(DrawnShare, other.DrawnShare)
        );
    }

    /// <param name="excluded">Pixels that are not to be drawn.</param>
    public static TruthSample Draw(BoundFeatures features, Truth truth, HashSet<(int, int)> excluded, int seed, Job job)
    {
        int most = Math.Min(MostOfAClass, MostValues / 2 / features.Features.Count);
        var targets = new PixelLottery(most, seed);
        var background = new PixelLottery(most, seed);
        long usableTargets = 0;
        long allTargets = 0;

        static TileTruth Known(float[][] values, Presence[] presence, Window tile)
        {
            int[] complete = FeatureColumns.CompleteRows(values);
            (int, int)[] Where(Presence wanted) =>
                [.. complete.Where(pixel => presence[pixel] == wanted).Select(tile.PixelAt)];

            int targetCount = presence.Count(one => one is Presence.Present or Presence.Masked);
            return new TileTruth(Where(Presence.Present), Where(Presence.Absent), targetCount);
        }

        void OfferTo(PixelLottery lottery, (int Column, int Row)[] pixels)
        {
            foreach (var (column, row) in pixels.Where(pixel => !excluded.Contains(pixel)))
            {
                lottery.Offer(column, row);
            }
        }

        void Offer(TileTruth tile)
        {
            OfferTo(targets, tile.Targets);
            OfferTo(background, tile.Background);
            usableTargets += tile.Targets.Length;
            allTargets += tile.AllTargets;
        }

        truth.ForEachTile(features, margin: 0, job, Known, Offer);
        if (targets.Count == 0 || background.Count == 0)
        {
            throw truth.OnlyOneClass(
                lacksTargets: targets.Count == 0,
                "inside the mask, apart from the targets' own pixels"
            );
        }

        if (usableTargets < allTargets)
        {
            job.Warn(
                $"{allTargets - usableTargets:N0} of the {allTargets:N0} target pixels are masked or missing. The detector cannot find those, and the AUC is that of the others."
            );
        }

        double drawnShare = targets.Count < most ? 1 : most / (double)usableTargets;
        return new TruthSample([.. targets.Drawn, .. background.Drawn], targets.Count, drawnShare);
    }

    private sealed record TileTruth((int, int)[] Targets, (int, int)[] Background, int AllTargets);
}
