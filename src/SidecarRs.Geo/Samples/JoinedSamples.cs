using SidecarRs.Geo.Projections;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Samples;

public static class JoinedSamples
{
    /// <summary>Joins samples that one layer gave on several seasons. They have the first one's features.</summary>
    public static LabelledSamples<TTarget> OfSeasons<TTarget>(
        (string Season, LabelledSamples<TTarget> Samples)[] seasons
    )
    {
        var parts = Array.ConvertAll(seasons, season => season.Samples);
        var legend = parts[0].Legend with
        {
            Classes =
            [
                .. parts
                    .SelectMany(part => part.Legend.Classes)
                    .DistinctBy(entry => entry.Code)
                    .OrderBy(entry => entry.Code),
            ],
        };
        long[] codes = [.. legend.Classes.Select(entry => entry.Code)];
        TTarget[] TargetsOf(LabelledSamples<TTarget> part) =>
            part.Set.Variable.Restore(
                [.. part.Legend.Classes.Select(entry => Array.IndexOf(codes, entry.Code))],
                part.Set.Targets
            );

        SampleSite[] sites =
        [
            .. seasons.SelectMany(
                season => season.Samples.Sites,
                (season, site) => site with { Season = season.Season }
            ),
        ];
        int[] Apart(Func<SampleSet<TTarget>, int[]> groupsOf) =>
            Numbering.InOrderOfAppearance(
                parts.Index().SelectMany(part => groupsOf(part.Item.Set), (part, group) => (part.Index, group))
            );

        // The visits to one place are not independent evidence.
        int[] groups = Clumps.Join(
            Apart(set => set.Groups),
            Numbering.InOrderOfAppearance(sites.Select(site => site.Place))
        );
        var variable =
            legend.Count == 0
                ? parts[0].Set.Variable
                : (TargetVariable<TTarget>)(object)new ClassVariable(legend.Names);
        float[][] columns =
        [
            .. parts[0]
                .Set.Columns.Select((_, feature) => parts.SelectMany(part => part.Set.Columns[feature]).ToArray()),
        ];
        return parts[0] with
        {
            Set = new SampleSet<TTarget>(columns, [.. parts.SelectMany(TargetsOf)], groups, variable)
            {
                Pieces = Apart(set => set.Pieces),
            },
            Legend = legend,
            Ids = [.. Enumerable.Range(0, sites.Length)],
            Sites = sites,
            Footprint = Footprints.Remember(
                parts[0].Grid!,
                new PixelSet(parts.SelectMany(part => part.Footprint!.Pixels.Pixels))
            ),
        };
    }
}
