using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Objects;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Classes.Scoring;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>
/// One class's area. Hectares are null without a CRS, and estimates where they cannot be made. Ci95 is half the width of
/// Olofsson's interval. Low and high are the ends of the interval that also holds for rare classes and skipped points.
/// </summary>
internal sealed record ClassArea(long Code, string Name, long MappedPixels, double? MappedHa)
{
    public double? EstimatedPixels { get; private init; }

    public double? Ci95Pixels { get; private init; }

    public double? LowPixels { get; private init; }

    public double? HighPixels { get; private init; }

    public double? EstimatedHa { get; private init; }

    public double? Ci95Ha { get; private init; }

    public double? LowHa { get; private init; }

    public double? HighHa { get; private init; }

    /// <summary>If points were skipped, this is the estimate if none of them is this class, and if all are.</summary>
    public double[]? BoundsHa { get; private init; }

    /// <param name="sizes">These are the mapped sizes of the ground that the estimate is for.</param>
    public static ClassArea Of(LegendClass entry, int label, ClassSizes sizes, AreaEstimate? estimate)
    {
        var mapped = new ClassArea(
            entry.Code,
            entry.Name,
            sizes.Pixels.ElementAtOrDefault(label),
            sizes.Hectares?.ElementAtOrDefault(label)
        );
        double whole = sizes.Areas.Sum();
        if (estimate is null || whole == 0)
        {
            return mapped;
        }

        // No class is larger than its district, although by chance the district may hold more points than its due.
        var area = estimate.AreaOf(label);
        var interval = area.Interval?.Map(end => Math.Min(end, whole));
        interval = area.Value is double value ? interval?.Including(value) : interval;

        double pixelsPerUnit = sizes.Pixels.Sum() / whole;
        var inPixels = mapped with
        {
            EstimatedPixels = area.Value * pixelsPerUnit,
            Ci95Pixels = area.Margin * pixelsPerUnit,
            LowPixels = interval?.Low * pixelsPerUnit,
            HighPixels = interval?.High * pixelsPerUnit,
        };
        if (sizes.Hectares is null)
        {
            return inPixels;
        }

        return inPixels with
        {
            EstimatedHa = area.Value,
            Ci95Ha = area.Margin,
            LowHa = interval?.Low,
            HighHa = interval?.High,
            BoundsHa = area.Bounds?.ToArray(),
        };
    }
}

/// <param name="Points">So many labelled points lie in the district.</param>
internal sealed record ZoneAreas(string Name, int Points, ClassArea[] Areas)
{
    // With fewer points, a district's intervals are too wide to be of much use.
    public const int FewPoints = 20;

    /// <summary>This is its mapped area, in hectares or else in pixels.</summary>
    internal double Size => Areas.Sum(area => area.MappedHa ?? area.MappedPixels);

    /// <summary>By chance a district may hold so many more points than its due.</summary>
    internal bool IsExceededBy(ClassArea area) => (area.EstimatedHa ?? area.EstimatedPixels) > 1.001 * Size;
}

/// <summary>What a sample says of a map and its districts, once each sample counts by the ground that it stands for.</summary>
/// <param name="Mapped">These are the map's labels at <see cref="ReferenceSamples.AllPlaces"/>.</param>
/// <param name="Weighting">This is null if areas cannot be estimated.</param>
internal sealed record AreaAssessment(Assessment Counted, int[] Mapped, ClassSizes Sizes, Weighting? Weighting)
{
    public DesignBasis Basis => Weighting?.Basis ?? DesignBasis.None;

    /// <summary>The samples are known or stated to be random, and played no part in making the map.</summary>
    public bool IsFitToPublish =>
        Basis is DesignBasis.Known or DesignBasis.Stated && Counted.Independence.Holds && Weighted is not null;

    public ClassArea[] Areas => field ??= AreasOf(Sizes, OfTheMap);

    public WeightedAccuracy? Weighted => field ??= WeightedAccuracy.Of(OfTheMap, Counted.Classes);

    private AreaEstimate? OfTheMap => field ??= EstimateOf(Weighting?.Points ?? []);

    /// <summary>Estimates each district's areas. The points outside a district stay in the sample, and count as zero.</summary>
    public ZoneAreas[] OfZones(Zones zones, ZoneClasses[] measured, Job job)
    {
        var sizes = Array.ConvertAll(measured, zone => zone.Rounded);
        var pointsOf = (Weighting?.Points ?? [])
            .SelectMany(point => zones.At(point.Place), (point, zone) => (Zone: zone, Point: point))
            .ToLookup(one => one.Zone, one => one.Point);

        ZoneAreas OfZone(int zone)
        {
            int labelled = pointsOf[zone].Count(point => !Weighting!.IsSkipped(point));

            // Where the layer lacks points, their absence says nothing of the classes.
            bool isUnsampled = Weighting is { IsForAPart: true } or { Basis: DesignBasis.Assumed } && labelled == 0;
            var estimate = isUnsampled ? null : EstimateOf(pointsOf[zone]);
            return new ZoneAreas(zones.Names[zone], labelled, AreasOf(sizes[zone], estimate));
        }

        var found = job.Map(sizes.Length, OfZone);
        var onTheMap = found.Where((_, zone) => sizes[zone].Pixels.Sum() > 0);
        string[] thin = [.. onTheMap.Where(zone => zone.Points < ZoneAreas.FewPoints).Select(zone => zone.Name)];
        if (Weighting is not null && thin.Length > 0)
        {
            job.Warn(
                $"Fewer than {ZoneAreas.FewPoints} labelled points lie in {Phrase.Count(thin.Length, "district")}, so the estimates there are very uncertain; publish them only with their intervals: {Phrase.Quoted(thin)}."
            );
        }

        string[] exceeded = [.. found.Where(zone => zone.Areas.Any(zone.IsExceededBy)).Select(zone => zone.Name)];
        if (exceeded.Length > 0)
        {
            job.Warn(
                $"By the chance of where the points fell, a class is estimated to be larger than its district in {Phrase.Quoted(exceeded)}; quote the district's own area as its limit."
            );
        }

        return found;
    }

    private AreaEstimate? EstimateOf(IEnumerable<WeightedPoint> points) =>
        Weighting?.Estimate(points, Mapped, Counted.Reference, Counted.Classes.Count);

    private ClassArea[] AreasOf(ClassSizes sizes, AreaEstimate? estimate) =>
        [.. Counted.Classes.Select((entry, label) => ClassArea.Of(entry, label, sizes, estimate))];
}
