using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Detection;

/// <summary>Tests a map of scores against the truth. Memory does not grow with the image or the number of targets.</summary>
/// <param name="MaskedTargets">Target pixels outside the mask.</param>
/// <param name="ChanceAuc">What places in the background would get if they were taken for targets.</param>
internal sealed record RocMeasurement(Roc Roc, long MaskedTargets, double ChanceAuc, Independence Independence)
{
    // Up to this many targets the curve is exact. Beyond, a random sample of them gives the thresholds.
    private const int MostThresholds = 200_000;
    private const int BackgroundSample = 50_000;

    public Interval? AucCi95 { get; private init; }

    private ScoredPixel[] Targets { get; init; } = [];

    private int[] TargetGroups { get; init; } = [];

    /// <summary>Designed points have weights. Otherwise this is null.</summary>
    private Dictionary<(int Column, int Row), double>? Weights { get; init; }

    public static RocMeasurement Take(BoundFeatures scores, Truth truth, int tolerance, Job job)
    {
        using var seenGround = new FootprintOverlay(scores.Seen, scores.Images.Grid, truth.Source);
        var weights = truth.WeightsOn(scores, job);
        var pass = new Pass(scores, truth, tolerance, seenGround.IsEmpty ? null : seenGround) { Weights = weights };
        var (targets, background, seenTargets) = pass.Sample(job.Step(0, 2));

        var independence = scores.Seen.IsEmpty ? Independence.Unknown : Independence.Independent;
        if (pass.Seen is not null)
        {
            var rule = LeakageRule.ForFile(truth.Source.Name);
            bool enoughRemain = targets.Length > 0 && background.Length > 0;
            independence = rule.Apply(
                [Leak.UsedToMake("the scores")],
                new LeftOut(seenTargets, "target pixel"),
                enoughRemain,
                job
            );
        }

        if (!independence.Holds)
        {
            pass = pass with { Seen = null };
            (targets, background, _) = pass.Sample(job.MessagesOnly());
        }

        if (targets.Length == 0 || background.Length == 0)
        {
            throw truth.OnlyOneClass(lacksTargets: targets.Length == 0);
        }

        float[] targetScores = Array.ConvertAll(targets, pixel => pixel.HighestAround);
        float[] backgroundScores = Array.ConvertAll(background, pixel => pixel.Score);
        var roc = new Roc(targetScores);
        long masked = pass.Count(roc, job.Step(1, 2));

        // The highest of several scores beats a single one even where all are noise.
        float[] asIfTargets = Array.ConvertAll(background, pixel => pixel.HighestAround);
        double chance = tolerance == 0 ? 0.5 : Roc.Of([.. asIfTargets, .. backgroundScores], background.Length).Auc;

        int[] groups = Stands.Of(Places(targets), Places(background), targets.Length / (double)roc.Targets).Groups;
        var interval = AucInterval.Of(roc.Auc, [.. targetScores, .. backgroundScores], groups, targets.Length);
        double widening = weights is null
            ? 1
            : Math.Sqrt(Math.Max(DesignEffect(targets, weights), DesignEffect(background, weights)));
        return new RocMeasurement(roc, masked, chance, independence)
        {
            AucCi95 = weights is null
                ? interval
                : interval?.Map(end => Math.Clamp(roc.Auc + (widening * (end - roc.Auc)), 0, 1)),
            Weights = weights,
            Targets = targets,
            TargetGroups = groups[..targets.Length],
        };
    }

    /// <summary>Gives the interval of the detection rate at a threshold, which counts the targets without a score as missed.</summary>
    public Interval? DetectionCi95(double? threshold)
    {
        double WeightOf(ScoredPixel pixel) => Weights?[(pixel.Column, pixel.Row)] ?? 1;
        double meanWeight = Targets.Average(WeightOf);
        Tally TallyOf(IEnumerable<ScoredPixel> stand) =>
            new(
                stand.Where(pixel => pixel.HighestAround >= threshold).Sum(WeightOf) / meanWeight,
                stand.Sum(WeightOf) / meanWeight
            );

        var share = GroupedShare.Of(
            Targets.Zip(TargetGroups).GroupBy(one => one.Second, one => one.First).Select(TallyOf)
        );
        return share?.Interval()?.Map(rate => rate * Roc.ScoredShare);
    }

    /// <summary>Unequal weights raise a variance by this factor (Kish 1965).</summary>
    private static double DesignEffect(ScoredPixel[] pixels, Dictionary<(int Column, int Row), double> weights)
    {
        double[] own = Array.ConvertAll(Places(pixels), place => weights[place]);
        return own.Length * own.Sum(weight => weight * weight) / Math.Pow(own.Sum(), 2);
    }

    private static (int Column, int Row)[] Places(ScoredPixel[] pixels) =>
        Array.ConvertAll(pixels, pixel => (pixel.Column, pixel.Row));

    /// <summary>The scores of pixels that all have one weight.</summary>
    private sealed record EqualWeights(double Weight, float[] Targets, float[] Background);

    /// <summary>A way through the image.</summary>
    /// <param name="Seen">Ground to leave out.</param>
    private sealed record Pass(BoundFeatures Scores, Truth Truth, int Tolerance, FootprintOverlay? Seen)
    {
        public Dictionary<(int Column, int Row), double>? Weights { get; init; }

        public (ScoredPixel[] Targets, ScoredPixel[] Background, long SeenTargets) Sample(Job job)
        {
            var targets = new ScoreSample(MostThresholds);
            var background = new ScoreSample(BackgroundSample);
            long seenTargets = 0;

            (ScoredPixel[] Targets, ScoredPixel[] Background, int SeenTargets) Draw(
                float[][] values,
                Presence[] presence,
                Window tile
            )
            {
                var (sorted, seen) = Sort(values[0], presence, tile);
                var padded = tile.Grow(Tolerance);
                return (
                    targets.Candidates(sorted.Targets, padded, values[0], sorted),
                    background.Candidates(sorted.Background, padded, values[0], sorted),
                    seen
                );
            }

            void Offer((ScoredPixel[] Targets, ScoredPixel[] Background, int SeenTargets) drawn)
            {
                targets.Offer(drawn.Targets);
                background.Offer(drawn.Background);
                seenTargets += drawn.SeenTargets;
            }

            Truth.ForEachTile(Scores, Tolerance, job, Draw, Offer);
            return (targets.Pixels, background.Pixels, seenTargets);
        }

        /// <returns>How many target pixels lie outside the mask.</returns>
        public long Count(Roc roc, Job job)
        {
            long masked = 0;

            (EqualWeights[] Parts, int Masked) Read(float[][] values, Presence[] presence, Window tile)
            {
                var (sorted, _) = Sort(values[0], presence, tile);
                EqualWeights PartOf(double weight, IEnumerable<int> targets, IEnumerable<int> background) =>
                    new(weight, [.. targets.Select(sorted.HighestAround)], values[0].Gather([.. background]));

                if (Weights is null)
                {
                    return ([PartOf(1, sorted.Targets, sorted.Background)], sorted.MaskedTargets);
                }

                double WeightOf(int pixel) => Weights.GetValueOrDefault(tile.Grow(Tolerance).PixelAt(pixel));
                var ofTargets = sorted.Targets.GroupBy(WeightOf).Select(pixels => PartOf(pixels.Key, pixels, []));
                var ofBackground = sorted.Background.GroupBy(WeightOf).Select(pixels => PartOf(pixels.Key, [], pixels));
                return ([.. ofTargets, .. ofBackground], sorted.MaskedTargets);
            }

            void Add((EqualWeights[] Parts, int Masked) scores)
            {
                foreach (var (weight, targets, background) in scores.Parts)
                {
                    roc.AddTargets(targets, weight);
                    roc.AddBackground(background, weight);
                    roc.AddMissed(targets.Count(float.IsNaN), weight);
                }

                masked += scores.Masked;
            }

            Truth.ForEachTile(Scores, Tolerance, job, Read, Add);
            return masked;
        }

        private (TolerantScores Sorted, int SeenTargets) Sort(float[] scores, Presence[] presence, Window tile)
        {
            var padded = tile.Grow(Tolerance);
            var sorted = new TolerantScores(scores, presence, padded.Width, Tolerance);
            if (Seen is null)
            {
                return (sorted, 0);
            }

            bool[] isSeen = Seen.Covers([.. Enumerable.Range(0, padded.Pixels).Select(padded.PixelAt)]);
            sorted.Background.RemoveAll(pixel => isSeen[pixel]);
            return (sorted, sorted.Targets.RemoveAll(pixel => isSeen[pixel]));
        }
    }
}
