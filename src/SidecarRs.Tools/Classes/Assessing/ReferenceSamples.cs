using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Classes.Scoring;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>How the analyst says that the reference samples were drawn.</summary>
internal enum DesignChoice
{
    [Choice("auto", "As the layer records it")]
    Auto,

    [Choice("random", "At random over the whole map")]
    Random,

    [Choice("stratified", "At random within each class of this map")]
    Stratified,

    [Choice("none", "Not at random: estimate no areas")]
    None,
}

/// <summary>Reference samples that may test finished maps, and how they were drawn.</summary>
/// <param name="LayerPoints">These are all points of the layer, also the unlabelled ones. Polygons and rasters have none.</param>
internal sealed record ReferenceSamples(SamplePixels Samples, LayerPoint[] LayerPoints, DesignChoice Choice)
{
    public Independence Independence { get; private init; } = Independence.Independent;

    /// <summary>The layer records that design-sample drew its points.</summary>
    public bool AreDesigned { get; } = SampleDesign.IsRecordedIn(LayerPoints);

    /// <summary>The points on the grid that have no label.</summary>
    public LayerPoint[] Unlabelled { get; } = FindUnlabelled(Samples, LayerPoints);

    /// <summary>The places of the samples, and after them those of the unlabelled points.</summary>
    public (int Column, int Row)[] AllPlaces => [.. Samples.Places, .. Unlabelled.Select(point => point.Place!.Value)];

    /// <summary>Each sample may be taken as drawn by itself.</summary>
    public bool AreSinglePoints => AreDesigned || !Samples.AreClustered;

    /// <summary>What counts as one piece of evidence.</summary>
    public int[] Groups => AreSinglePoints ? EachAlone : Samples.Groups;

    public int[] EachAlone => [.. Enumerable.Range(0, Samples.Pixels.Length)];

    /// <summary>Leaving out any point of a probability sample would bias it.</summary>
    private bool MustStayWhole =>
        AreDesigned || (Samples.Kind == SampleKind.Points && Choice is DesignChoice.Random or DesignChoice.Stratified);

    /// <summary>Marks the samples that lie where the maps were trained or corrected.</summary>
    private Exclusion? Leak { get; init; }

    /// <summary>Leaves out the samples that helped to make the maps, unless they are a probability sample.</summary>
    /// <param name="made">This names the maps in messages, as in "the map".</param>
    public static ReferenceSamples Select(
        SamplePixels samples,
        Field classField,
        DesignChoice choice,
        ClassMap[] maps,
        string made,
        Job job
    )
    {
        var grid = maps[0].Grid;
        var points =
            samples.Kind == SampleKind.Points ? LayerPoint.Read(samples.Source, grid, onlyIfDesigned: false, job) : [];
        bool[] isSeen = Footprints.Find(SeenBy(maps), grid, samples.Places, samples.Source);
        var revisited = SeenSamples.FootprintsOf(maps.Select(map => map.SeenInAnotherYear));
        LeakageRule.NoteRevisits(
            Footprints.Find(revisited, grid, samples.Places, samples.Source).Count(isRevisited => isRevisited),
            samples.Source.Name,
            job
        );
        var reference = new ReferenceSamples(samples, points, choice)
        {
            Leak = new Exclusion(Methods.Splits.Leak.UsedToMake(made), isSeen),
            Independence = maps.Any(map => map.Seen.IsEmpty && map.SeenInAnotherYear.IsEmpty)
                ? Independence.Unknown
                : Independence.Independent,
        };
        if (reference.AreDesigned && LayerPoint.RepeatsTheMap(classField))
        {
            return reference with { Independence = LayerPoint.LabelsAreTheMaps(classField, job) };
        }

        if (reference.MustStayWhole)
        {
            return reference;
        }

        int[] pieces = Array.ConvertAll(samples.Pixels, pixel => pixel.Piece);
        var testSet = reference.AllAsTestSet().Without(job, reference.Leak with { Pieces = pieces });
        return reference with
        {
            Samples = samples with { Pixels = samples.Pixels.Gather(testSet.Rows) },
            Independence = reference.Independence.And(testSet.Independence),
        };
    }

    /// <summary>Reads another map at <see cref="AllPlaces"/>. A point is looked up at its own place, and not at its pixel's centre.</summary>
    /// <param name="grid">The samples were located on this grid.</param>
    public int[] LabelsOnOtherGrid(ClassMap map, Grid grid, Job job)
    {
        long[] ids = [.. Samples.Pixels.Select(pixel => pixel.Feature), .. Unlabelled.Select(point => point.Id)];
        if (LayerPoints.Length == 0 || map.Grid == grid || ids.Distinct().Count() < ids.Length)
        {
            return map.At(AllPlaces, job, grid);
        }

        var placeOf = LayerPoint
            .Read(Samples.Source, map.Grid, onlyIfDesigned: false, job)
            .ToLookup(point => point.Id, point => point.Place);
        var places = Array.ConvertAll(ids, id => placeOf[id].FirstOrDefault());
        int[] labels = map.At(Array.ConvertAll(places, place => place ?? (0, 0)), job);
        return [.. labels.Zip(places, (label, place) => place is null ? Legend.NoLabel : label)];
    }

    /// <summary>Checks that the points of a probability sample were not themselves used to make the maps.</summary>
    /// <param name="weighting">If it is null, the points count alike.</param>
    /// <param name="sizes">These are the first map's.</param>
    public ReferenceSamples CheckedForLeak(Weighting? weighting, ClassMap[] maps, ClassSizes sizes, Job job)
    {
        if (!MustStayWhole || !Independence.Holds || !Leak!.IsAffected.Contains(true))
        {
            return this;
        }

        var weights = weighting?.OfSamples ?? new DesignWeights(Array.ConvertAll(EachAlone, _ => 1.0), SkippedShare: 0);
        bool[] mapIsSeen = Footprints.Find(SeenBy(maps), maps[0].Grid, sizes.SpreadPixels, Samples.Source);
        var testSet = AllAsTestSet().KeepingDesign(job, Leak, weights, mapIsSeen);
        return this with { Independence = Independence.And(testSet.Independence) };
    }

    /// <param name="mapped">A label is negative for a sample that does not count.</param>
    public Assessment Assess(int[] mapped, LegendUnion classes, string method)
    {
        if (!Independence.IsKnown)
        {
            method +=
                " We cannot tell whether the samples are independent, because a map has no record of its training samples. If they helped to make it, the figures are too high.";
        }

        return Assessment.Of(mapped, Samples.Labels, Groups, classes, method) with
        {
            Independence = Independence,
        };
    }

    private static SeenSamples SeenBy(ClassMap[] maps) => SeenSamples.FootprintsOf(maps.Select(map => map.Seen));

    private static LayerPoint[] FindUnlabelled(SamplePixels samples, LayerPoint[] points)
    {
        var labelled = points.Length == 0 ? [] : samples.Pixels.Select(pixel => pixel.Feature).ToHashSet();
        return Array.FindAll(points, point => point.Place is not null && !labelled.Contains(point.Id));
    }

    private TestSet AllAsTestSet() =>
        TestSet.Of(Samples.Labels, Samples.Variable, LeakageRule.ForFile(Samples.Source.Name));
}
