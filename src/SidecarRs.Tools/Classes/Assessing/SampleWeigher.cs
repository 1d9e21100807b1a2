using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>Decides which population the reference samples speak of, weighs them for it, and warns if that is not the map.</summary>
internal static class SampleWeigher
{
    // Hectares that were measured on two grids differ by less than this share.
    private const double AreaTolerance = 0.01;

    // A few points may have been moved by hand, or lie on an edge.
    private const double LeastAgreement = 0.98;

    /// <summary>Gives null, with a warning unless the analyst asked for no areas, if areas cannot be estimated.</summary>
    public static Weighting? Weigh(SampledMap map, Job job)
    {
        var choice = map.Reference.Choice;
        if (choice == DesignChoice.None)
        {
            return null;
        }

        if (map.Reference.AreDesigned && choice != DesignChoice.Auto)
        {
            job.Warn($"'{map.Name}' records how its points were drawn, so that was used in place of 'design'.");
        }

        var weighting = map.Reference.AreDesigned
            ? CheckedForNewGround(ByRecord(map, job), map, job)
            : ByStatement(map, job);
        if (weighting is { SkippedCount: > 0 })
        {
            job.Warn(
                $"{Phrase.Count(weighting.SkippedCount, "point")} of '{map.Name}', for {weighting.OfSamples.SkippedShare:0.#%} of the map, were skipped or deleted. "
                    + "The map is often wrong at hard points, so the estimates may be too good. The intervals allow for any class at those points; label them to narrow the intervals."
            );
        }

        return weighting;
    }

    /// <summary>Tells whether the points were drawn within the classes of this very map, or of a larger one that it was cut from.</summary>
    public static bool WereDrawnOn(SampledMap map)
    {
        var codes = map.Reference.LayerPoints.Where(point => point.MapCode is not null).ToLookup(point => point.Id);
        int agreeing = map.Points.Count(point =>
            codes[point.Id].All(drawn => drawn.MapCode == map.Legend.Classes[point.Mapped].Code)
        );
        return codes.Count > 0 && agreeing >= LeastAgreement * map.Points.Length;
    }

    private static Weighting? ByStatement(SampledMap map, Job job)
    {
        var reference = map.Reference;
        if (reference.Choice != DesignChoice.Auto)
        {
            var stated =
                reference.Choice == DesignChoice.Random
                    ? map.AsSimpleRandom(job)
                    : map.ByMapClasses(DesignBasis.Stated, job);

            if (stated is { Basis: DesignBasis.Stated } && HasEvenTrueClasses(map))
            {
                job.WarnFirst(
                    $"'{map.Name}' has the same number of points for each true class, which random points hardly ever have. If they were chosen so, the figures by area are wrong; use 'design-sample'."
                );
                return stated with { Basis = DesignBasis.Assumed };
            }

            // Clumps are gaps by their nature, and have a note of their own.
            return reference.AreSinglePoints ? CheckedForGaps(stated, map, job) : stated;
        }

        job.Warn(
            reference.Samples.Kind == SampleKind.Points
                ? $"'{map.Name}' does not record how its points were chosen. The areas, and the accuracy by area, are right only if the points were drawn at random; if they were, say so in 'design'. "
                    + "If they were chosen, such as field points for each true class, do not publish those figures; use 'design-sample'."
                : "The samples are polygons or a raster, not random points, so the estimated areas may be biased and their intervals are too narrow; use 'design-sample' for figures to publish."
        );
        var assumed = map.ByMapClasses(DesignBasis.Assumed, job);
        return reference.AreSinglePoints ? CheckedForGaps(assumed, map, job) : assumed;
    }

    /// <summary>Even numbers in the true classes, but not in the mapped ones, show that the points were chosen by their true class.</summary>
    private static bool HasEvenTrueClasses(SampledMap map)
    {
        static int[] DistinctCounts(IEnumerable<int> labels) =>
            [.. labels.CountBy(label => label).Select(one => one.Value).Distinct()];

        var samples = map.Reference.Samples;
        return samples is { Kind: SampleKind.Points, Legend.Count: > 2 }
            && DistinctCounts(samples.Labels).Length == 1
            && DistinctCounts(map.Points.Select(point => point.Mapped)).Length > 1;
    }

    private static Weighting? ByRecord(SampledMap map, Job job)
    {
        var ids = map.Points.ToLookup(map.IsLabelled, point => point.Id);
        var design = SampleDesign.Of(map.Reference.LayerPoints, labelled: [.. ids[true]], unlabelled: [.. ids[false]]);
        var reached = design.Reached.Where(point => point.Stratum is not null || point.MapCode is not null);
        var drawn = reached.ToLookup(point => point.Id);
        int added = map.Points.Count(point => map.IsLabelled(point) && !drawn.Contains(point.Id));
        if (added > 0)
        {
            job.Warn(
                $"{Phrase.Count(added, "point")} in '{map.Name}' had no stratum, and count for nothing in the figures by area."
            );
        }

        map = map with { Points = Array.FindAll(map.Points, point => drawn.Contains(point.Id)) };
        if (design.Strata.Length == 0)
        {
            const string Cause =
                "were drawn within the classes of another map, and do not record those classes' areas. "
                + "So areas cannot be estimated, and the counted accuracy overweights that map's rare classes; run 'design-sample' on that map again, with the same settings, to get the same points with their weights.";
            return ByOwnClasses(map, Cause, job);
        }

        if (design.MixesDesigns || !map.Points.Any(map.IsLabelled))
        {
            return WithoutAllStrata(map, design, job);
        }

        return ByStrata(map, design, job);
    }

    /// <summary>The design's points may stand for the map, for more ground than that, or for less.</summary>
    private static Weighting? ByStrata(SampledMap map, SampleDesign design, Job job)
    {
        const string DoNotFit =
            "stand for another area than the map has, and were drawn on another map. The layer was probably filtered, so areas cannot be estimated; give all its points, also those outside the map.";

        bool lacksPoints = design.Missing > 0 || design.LacksStrata;
        double? sampledArea = map.Sizes.Hectares is null ? null : design.Hectares;
        var weighting = WithStrata(map, design, sampledArea, job);
        double standsFor = weighting.Points.Sum(weighting.AreaOf);
        bool hasGaps = map.HasGaps(weighting);
        if (lacksPoints && hasGaps && sampledArea is not null)
        {
            job.WarnFirst(
                $"Some designed points are missing from '{map.Name}', and the others cover only a part of the map. The estimates are for that part, which is about {standsFor / map.Area:0%} of the map. "
                    + "For a district's areas, give all points and the districts as 'zones'."
            );
            return weighting with { IsForAPart = true };
        }

        // Without hectares it is not known whether the map was cut from a larger one.
        if (sampledArea is null && (lacksPoints || map.Points.Length < design.Reached.Length) && WereDrawnOn(map))
        {
            WarnOfMissingPoints(map, design, job);
            return CheckedForGaps(map.ByMapClasses(DesignBasis.Known, job), map, job);
        }

        bool isCut = map.Area < (1 - AreaTolerance) * sampledArea;
        if (lacksPoints && !isCut)
        {
            return design.LacksStrata
                ? WithoutAllStrata(map, design, job)
                : CheckedForGaps(AsDeleted(weighting, design), map, job);
        }

        double tolerance = (AreaTolerance * map.Area) + (3 * StandardErrorOfArea(weighting));
        if (standsFor > map.Area + tolerance || (lacksPoints && standsFor < map.Area - tolerance))
        {
            WarnOfMissingPoints(map, design, job);
            return ByOwnClasses(map, DoNotFit, job);
        }

        if (standsFor < map.Area - tolerance)
        {
            job.WarnFirst(
                $"The sample was designed for less ground than the map covers, so the estimates are for {standsFor / map.Area:0%} of the map."
            );
            return weighting with { IsForAPart = true };
        }

        if (lacksPoints)
        {
            job.Assume($"The designed points that are missing from '{map.Name}' were taken to lie outside the map.");
        }

        return CheckedForGaps(weighting, map, job);
    }

    /// <param name="sampledArea">If it is null, the points on the map are taken to stand for the map's area.</param>
    private static Weighting WithStrata(SampledMap map, SampleDesign design, double? sampledArea, Job job)
    {
        var indexOf = design.Strata.Index().ToDictionary(one => one.Item.Stratum, one => one.Index);
        var strataById = design.Reached.Where(point => point.Stratum is not null).ToLookup(point => point.Id);
        WeightedPoint[] points =
        [
            .. map
                .Points.Where(point => strataById.Contains(point.Id))
                .Select(point => point with { Stratum = indexOf[strataById[point.Id].First().Stratum!] }),
        ];

        // Hectares are recorded with more digits than shares.
        double SizeOf(StratumCount one) => sampledArea is null ? one.Stratum.Share : one.Stratum.Hectares!.Value;
        double onMap = points.Sum(point => SizeOf(design.Strata[point.Stratum]) / design.Strata[point.Stratum].Present);
        bool isTheSameGround =
            points.Length == design.Strata.Sum(one => one.Present) && Math.Abs((onMap / map.Area) - 1) < AreaTolerance;
        double scale = sampledArea is null || isTheSameGround ? map.Area / onMap : 1;
        var strata = Array.ConvertAll(design.Strata, one => new SampledStratum(scale * SizeOf(one), one.Size));
        return map.Weighted(DesignBasis.Known, points, strata, job);
    }

    /// <summary>Points that were deleted from all over the map are like skipped ones.</summary>
    private static Weighting AsDeleted(Weighting weighting, SampleDesign design)
    {
        var strata = weighting.Strata.Zip(design.Strata, (stratum, count) =>
            stratum with
            {
                Size = count.Present + count.Missing,
                Deleted = count.Missing,
            }
        );
        return weighting with { Strata = [.. strata] };
    }

    /// <summary>Within each class of the map that they were drawn on, the points are a simple random sample of any part of it.</summary>
    /// <param name="cause">This completes "The points ...", for when they were drawn on another map.</param>
    private static Weighting? ByOwnClasses(SampledMap map, string cause, Job job)
    {
        if (WereDrawnOn(map))
        {
            return CheckedForGaps(map.ByMapClasses(DesignBasis.Known, job), map, job);
        }

        job.WarnFirst($"The points of '{map.Name}' {cause}");
        return null;
    }

    private static Weighting? WithoutAllStrata(SampledMap map, SampleDesign design, Job job)
    {
        job.WarnFirst(
            $"The strata of the points in '{map.Name}' make up {design.CoveredShare:0.##%} of the ground, so areas cannot be estimated; label points of every stratum, from one design."
        );
        return null;
    }

    /// <summary>Ground that was nodata when the points were drawn has none of them. Even a little of it may be most of a rare class.</summary>
    private static Weighting? CheckedForNewGround(Weighting? weighting, SampledMap map, Job job)
    {
        const double NotableGrowth = 1.1;
        var drawn = map.Reference.LayerPoints.Where(point =>
            point.MapCode is not null && point.Stratum?.Hectares is not null
        );
        var sampled = drawn
            .GroupBy(point => point.MapCode!.Value)
            .ToDictionary(code => code.Key, code => code.Max(point => point.Stratum!.Hectares!.Value));
        if (
            weighting is not { IsForAPart: false }
            || sampled.Count == 0
            || map.Sizes.Hectares is not { } hectares
            || !WereDrawnOn(map)
        )
        {
            return weighting;
        }

        // An edit moves ground from one class to another, and the points there show it. It leaves the map's area as it was.
        var withPoints = map.Points.Select(point => point.Mapped).ToHashSet();
        bool hasGrown = map.Area > 1.001 * sampled.Values.Sum();
        bool isCut = map.Area < 0.999 * sampled.Values.Sum();
        bool IsUnsampled(LegendClass entry, int label) =>
            sampled.TryGetValue(entry.Code, out double own)
                ? hasGrown && hectares[label] > NotableGrowth * own
                : hectares[label] > 0 && (hasGrown || (isCut && !withPoints.Contains(label)));

        if (map.Legend.Classes.Where(IsUnsampled).Select(entry => entry.Name).ToArray() is not { Length: > 0 } names)
        {
            return weighting;
        }

        job.WarnFirst(
            $"The map has more of {Phrase.Quoted(names)} than there was when the points of '{map.Name}' were drawn. No point stands for that ground, so the areas miss it; draw the points on this map."
        );
        return weighting with { Basis = DesignBasis.Assumed };
    }

    private static void WarnOfMissingPoints(SampledMap map, SampleDesign design, Job job)
    {
        if (design.Missing > 0)
        {
            job.Warn(
                $"{Phrase.Count(design.Missing, "designed point")} are missing from '{map.Name}'. If any of them lay on the map, the figures may be biased; give all points, and leave the hard ones empty."
            );
        }
    }

    private static Weighting? CheckedForGaps(Weighting? weighting, SampledMap map, Job job)
    {
        if (weighting is null || !map.HasGaps(weighting))
        {
            return weighting;
        }

        job.WarnFirst(
            $"The points of '{map.Name}' cover only a part of the map, as if the layer were filtered. The estimates spread that part's errors over the whole map, so they are right for neither. "
                + "For a district's areas, give all points and the districts as 'zones'."
        );
        return weighting with { Basis = DesignBasis.Assumed };
    }

    /// <summary>Chance decides how many of each stratum's points fall on a map that was cut from the sampled one.</summary>
    private static double StandardErrorOfArea(Weighting weighting)
    {
        var counts = weighting.Points.CountBy(point => point.Stratum).ToDictionary();
        double variance = 0;
        foreach (var (index, stratum) in weighting.Strata.Index().Where(one => one.Item.Size > 0))
        {
            // One point is added on either side, because all or none of a few points may be on the map by chance.
            double share = (counts.GetValueOrDefault(index) + 1) / (stratum.Size + 2);
            variance += stratum.Area * stratum.Area * share * (1 - share) / stratum.Size;
        }

        return Math.Sqrt(variance);
    }
}
