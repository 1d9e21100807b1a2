using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Studies;

/// <summary>
/// Assesses a from-to map as a map of its own, at the places that have a label on both dates. Each date's class there comes
/// from a model that had not seen the place, so the two together are held out too.
/// </summary>
internal sealed class FromToAssessment
{
    private readonly int[] beforeRows;
    private readonly int[] afterRows;
    private readonly Source source;

    public FromToAssessment(TrainingData<int> before, TrainingData<int> after)
    {
        var earlier = before.TestSamples;
        var later = after.TestSamples;
        source = later.Source;

        // As on the from-to map, a pixel of the earlier grid takes the later pixel under its centre.
        var places = earlier.Grid!.PixelsOn(later.Grid!, earlier.Places, source);
        var rowsByPlace = Enumerable.Range(0, later.Set.Count).ToLookup(row => later.Sites[row].Place);
        beforeRows = [.. Enumerable.Range(0, places.Length).Where(row => rowsByPlace.Contains(places[row]))];
        afterRows = Array.ConvertAll(beforeRows, row => Partner(earlier.Sites[row], rowsByPlace[places[row]], later));
    }

    /// <summary>Assesses the from-to map. It gives null if no place was tested on both dates.</summary>
    /// <returns>One assessment by transition, and one by whether there is change, which is the second of its two classes.</returns>
    public (Assessment FromTo, Assessment Changed)? Of(AssessedMethod earlier, AssessedMethod later, Job job)
    {
        var (before, after) = (earlier.Assessment, later.Assessment);
        var first = earlier.Method.Data.Samples.Legend with { Classes = before.Classes };
        var second = later.Method.Data.Samples.Legend with { Classes = after.Classes };
        var union = LegendUnion.Of(first, second, source.Parameter, job.Silent(), betweenMaps: true);
        int classCount = union.Classes.Count;

        int[] Transitions(int[] from, int[] to) =>
            [
                .. beforeRows.Zip(afterRows, (one, other) =>
                    from[one] < 0 || to[other] < 0
                        ? Classifier.NoLabel
                        : ChangeLegend.Transition(from[one], union.OfReference[to[other]], classCount)
                ),
            ];

        int[] reference = Transitions(before.Reference, after.Reference);
        int[][] runs = [.. before.Runs.Zip(after.Runs, Transitions)];
        int[] mapped = [.. runs.SelectMany(run => run).Where(transition => transition >= 0)];
        if (mapped.Length == 0)
        {
            return null;
        }

        int[] groups = JointGroups(before.Groups, after.Groups);
        var weights = before.Weights is { } design
            ? design with
            {
                OfSample = design.OfSample.Gather(beforeRows),
            }
            : null;
        Assessment AssessMap(Legend legend, Func<int, int> labelOf)
        {
            int[] Labels(int[] transitions) => Array.ConvertAll(transitions, one => one < 0 ? one : labelOf(one));

            string method = $"Judged at the places that have a label on both dates. For each date: {before.Method}";
            return new Assessment(
                Array.ConvertAll(runs, Labels),
                Labels(reference),
                groups,
                legend.Classes,
                method,
                weights
            )
            {
                FoldCount = before.FoldCount,
                WereDrawnByClass = false,
                Independence = before.Independence.And(after.Independence),
            };
        }

        var (transitions, labels) = ChangeLegend.Of(first with { Classes = union.Classes }, [.. reference, .. mapped]);
        return (
            AssessMap(transitions, transition => labels[transition]),
            AssessMap(ChangeLegend.Binary, transition => transition / classCount == transition % classCount ? 0 : 1)
        );
    }

    /// <summary>Several points may share a pixel.</summary>
    private static int Partner(SampleSite site, IEnumerable<int> rows, LabelledSamples<int> later) =>
        rows.FirstOrDefault(row => later.Sites[row].FeatureId == site.FeatureId, rows.First());

    /// <summary>Places that share a group on either date are one piece of evidence.</summary>
    private int[] JointGroups(int[] before, int[] after)
    {
        int[] joint = Array.ConvertAll(beforeRows, row => before[row]);
        foreach (var places in Enumerable.Range(0, joint.Length).GroupBy(place => after[afterRows[place]]))
        {
            var joined = places.Select(place => joint[place]).ToHashSet();
            if (joined.Count > 1)
            {
                int kept = joined.Min();
                joint = Array.ConvertAll(joint, group => joined.Contains(group) ? kept : group);
            }
        }

        return joint;
    }
}
