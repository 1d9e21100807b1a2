using SidecarRs.Geo.Images;
using SidecarRs.Geo.Projections;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Detection;

/// <summary>Pixels of known truth, divided into a training set and a test set. A stand is never on both sides.</summary>
/// <param name="UnseenGroups">The stand or block of each unseen pixel.</param>
/// <param name="Used">This ground cannot test the detector.</param>
/// <param name="Method">How they were divided, in a sentence.</param>
internal sealed record TruthSplit(
    TruthPixels Training,
    TruthPixels Unseen,
    int[] UnseenGroups,
    SeenSamples Used,
    string Method,
    Independence Independence
)
{
    private const int SmallestBlock = 8;
    private const string TargetNoun = "target pixel";

    private static readonly LeakageRule Rule = new("the held-out targets", "the unseen ground")
    {
        Remedy = "mark targets in other stands",
    };

    /// <param name="targetPlaces">Any detector finds the pixels that its target was read from, so they are left out.</param>
    public static TruthSplit Make(
        BoundFeatures features,
        DetectorEvidence evidence,
        (int Column, int Row)[] targetPlaces,
        int seed,
        Job job
    )
    {
        var plan = job.Plan();
        var drawing = plan.Add(6);
        var reading = plan.Add(3);

        var sides = new TruthSides(features, evidence, targetPlaces, seed, drawing.Begin());
        var (sample, truth) = (sides.Sample, sides.Truth);
        var places = sample.Places;
        var all = new TruthPixels(features.At(places, reading.Begin()), sample.TargetCount);
        var (groups, withSpectrum) = FindStands(sample, targetPlaces, job);

        var (training, heldOut) = sides.Divide(Deal(sample, groups, withSpectrum, seed));
        if (sides.AreDealt && !(sample.HasBoth(training) && sample.HasBoth(heldOut)))
        {
            (training, heldOut) = sides.Divide(DealBlocks(sample, targetPlaces, seed));
        }

        sides.RequireBoth(training, heldOut);
        if (evidence.Validation is { } validation)
        {
            var shared = new LeftOut(sides.SharedTargets, TargetNoun);
            LeakageRule.ForFile(validation.Name).Apply([Leak.UsedForTraining], shared, enoughRemain: true, job);
        }

        int[] trainedStands = groups.Gather(Array.FindAll(training, sample.IsTarget));
        bool[] inFeatures = Footprints.Find(features.Seen, features.Images.Grid, places, truth.Source);
        var candidates = new TestSet(heldOut, Rule, rows => new LeftOut(rows.Count(sample.IsTarget), TargetNoun))
        {
            AreEnough = sample.HasBoth,
        };
        var testSet = candidates.Without(
            job,
            Exclusion.OfGroups(Leak.SameStand, groups, [.. withSpectrum, .. trainedStands]),
            new Exclusion(Leak.UsedForFeatures, inFeatures) { Pieces = groups },
            OverlappingWindows(sample, training, features.Features.Halo)
        );
        int[] unseen = testSet.Rows;

        // Ground that is not independent is remembered whole, so that no later test takes it for new.
        var usedRows = Enumerable.Range(0, places.Length).Except(testSet.Independence.Holds ? unseen : []);
        var used = new PixelSet([.. usedRows.Select(row => places[row])]);
        var seen = new SeenSamples([Footprints.Remember(features.Images.Grid, used)]);
        return new TruthSplit(
            all.WithRows(training),
            all.WithRows(unseen),
            groups.Gather(unseen),
            seen,
            sides.Method,
            testSet.Independence
        );
    }

    /// <summary>The AUC on the unseen pixels, with its interval.</summary>
    public (Roc Roc, double[]? Ci95) TestRoc(Feature detector, Job job)
    {
        float[] scores = Unseen.Scores(detector, job);
        var roc = Roc.Of(scores, Unseen.TargetCount);
        return (roc, AucInterval.Of(roc.Auc, scores, UnseenGroups, Unseen.TargetCount)?.ToArray());
    }

    /// <returns>Each pixel's stand or block, and the stands that a target's spectrum was read from.</returns>
    private static (int[] Groups, int[] WithSpectrum) FindStands(
        TruthSample sample,
        (int Column, int Row)[] targetPlaces,
        Job job
    )
    {
        var stands = Stands.Of(
            [.. targetPlaces, .. sample.Places[..sample.TargetCount]],
            sample.Places[sample.TargetCount..],
            sample.DrawnShare
        );
        if (stands.IsCut)
        {
            job.Warn(
                "The target is mostly one continuous patch, which had to be cut into blocks to be tested. Neighbours then train and judge each other, so the AUC may be too high for other places."
            );
        }

        return (stands.Groups[targetPlaces.Length..], stands.Groups[..targetPlaces.Length]);
    }

    /// <summary>Half of the groups train. Those that must are among them.</summary>
    private static bool[] Deal(TruthSample sample, int[] groups, int[] mustTrain, int seed)
    {
        var taken = mustTrain.ToHashSet();
        int[] dealt = [.. Enumerable.Range(0, groups.Length).Where(row => !taken.Contains(groups[row]))];
        int[] labels = Array.ConvertAll(dealt, row => sample.IsTarget(row) ? 1 : 0);
        int[] halves = GroupedSplit.Assign(labels, groups.Gather(dealt), 2, [0.5, 0.5], seed);

        bool[] trains = [.. groups.Select(_ => true)];
        foreach (var (row, half) in dealt.Zip(halves))
        {
            trains[row] = half == 0;
        }

        return trains;
    }

    /// <summary>Where the stands are too few, blocks that cut them still allow a search.</summary>
    private static bool[] DealBlocks(TruthSample sample, (int Column, int Row)[] targetPlaces, int seed)
    {
        (double, double)[] all =
        [
            .. sample.Places.Concat(targetPlaces).Select(place => ((double)place.Column, (double)place.Row)),
        ];
        int[] blocks = SpatialBlocks.Assign(all, SpatialBlocks.ChooseSize(all, SmallestBlock));
        return Deal(sample, blocks[..sample.Places.Length], blocks[sample.Places.Length..], seed);
    }

    /// <summary>Background is everywhere, so each class keeps its distance from its own training pixels only.</summary>
    private static Exclusion OverlappingWindows(TruthSample sample, int[] training, int halo)
    {
        var places = sample.Places;
        if (halo == 0)
        {
            return new Exclusion(Leak.OverlappingWindows, new bool[places.Length]);
        }

        var trainedTargets = places.Gather(Array.FindAll(training, sample.IsTarget));
        var trainedBackground = places.Gather(Array.FindAll(training, row => !sample.IsTarget(row)));
        var ofTargets = Exclusion.OfWindows(places[..sample.TargetCount], trainedTargets, halo);
        var ofBackground = Exclusion.OfWindows(places[sample.TargetCount..], trainedBackground, halo);
        return ofTargets with { IsAffected = [.. ofTargets.IsAffected, .. ofBackground.IsAffected] };
    }
}
