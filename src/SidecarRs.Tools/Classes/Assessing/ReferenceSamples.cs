using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Classes.Scoring;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>Reference samples that may test finished maps, and how they were drawn.</summary>
/// <param name="Design">This is null unless design-sample drew them.</param>
internal sealed record ReferenceSamples(SamplePixels Samples, SampleDesign? Design, Independence Independence)
{
    // A few points may have been moved by hand, or lie on an edge.
    private const double LeastAgreement = 0.98;

    /// <summary>Whether each may be taken as drawn at random, over the map or within strata.</summary>
    public bool AreRandom => Design is not null || !Samples.AreClustered;

    /// <summary>What counts as one piece of evidence.</summary>
    public int[] Groups => AreRandom ? EachAlone : Samples.Groups;

    public int[] EachAlone => [.. Enumerable.Range(0, Samples.Pixels.Length)];

    /// <param name="seen">The samples that made the maps.</param>
    /// <param name="made">"the map", for messages.</param>
    public static ReferenceSamples Select(
        SamplePixels samples,
        Field classField,
        SeenSamples seen,
        Grid grid,
        string made,
        Job job
    )
    {
        var design = SampleDesign.Read(samples, job);
        bool[] isSeen = Footprints.Find(seen, grid, samples.Places, samples.Source);
        int[] pieces = [.. samples.Pixels.Select((pixel, index) => design is null ? pixel.Piece : index)];
        var all = TestSet.Of(samples.Labels, samples.Variable, LeakageRule.ForFile(samples.Source.Name));
        var testSet = all.Without(job, new Exclusion(Leak.UsedToMake(made), isSeen) { Pieces = pieces });
        var independence = testSet.Independence;
        if (design is not null && SampleDesign.RepeatsTheMap(classField))
        {
            string explanation =
                $"the field '{classField.Name}' holds the classes of the map that the points were drawn on";
            independence = Independence.Lost(
                Leak.LabelsFromTheMap,
                explanation,
                "fill in the field 'reference', and choose that",
                job
            );
        }

        return new ReferenceSamples(
            samples with
            {
                Pixels = samples.Pixels.Gather(testSet.Rows),
            },
            design,
            independence
        );
    }

    /// <param name="mapped">A label is negative for a sample that does not count.</param>
    public Assessment Assess(int[] mapped, LegendUnion classes, string method) =>
        Assessment.Of(mapped, Samples.Labels, Groups, classes, method) with
        {
            Independence = Independence,
        };

    /// <summary>Whether the points were drawn within the classes of this very map.</summary>
    /// <param name="mapped">The samples' labels on it.</param>
    public bool WereDrawnOn(ClassMap map, int[] mapped)
    {
        int agreeing = 0;
        foreach (var (pixel, label) in Samples.Pixels.Zip(mapped))
        {
            bool isKnown = Design!.MapCodes.TryGetValue(pixel.Feature, out long code);
            agreeing += !isKnown || (label >= 0 && map.Legend.Classes[label].Code == code) ? 1 : 0;
        }

        return agreeing >= LeastAgreement * mapped.Length;
    }
}
