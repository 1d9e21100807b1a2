using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;

namespace SidecarRs.Geo.Composites;

/// <summary>Makes one legend of those of several maps. Classes are matched by name, and by code only where they have none.</summary>
internal static class JoinedLegend
{
    /// <returns>The legend, and for each map the new label of each of its labels.</returns>
    public static (Legend Legend, int[][] Labels) Of(ClassMap[] maps, Job job)
    {
        var classes = new List<LegendClass>();
        long unused = maps.Max(map => map.Legend.Classes[^1].Code) + 1;
        long CodeFor(LegendClass own)
        {
            if (
                classes.Find(known => own.IsNamed ? Labels.AreSame(known.Name, own.Name) : known.Code == own.Code) is
                { } same
            )
            {
                return same.Code;
            }

            // A class keeps its code, unless another has taken it.
            classes.Add(classes.Any(known => known.Code == own.Code) ? own with { Code = unused++ } : own);
            return classes[^1].Code;
        }

        var codes = maps.OrderByDescending(map => map.Legend.HasNames)
            .ToDictionary(map => map, map => map.Legend.Classes.Select(CodeFor).ToArray());
        foreach (var map in maps.Where(map => !map.Legend.HasNames))
        {
            job.Guess(
                $"'{map.Header.Source.Name}' has no names for its classes, so they were matched by their codes; check that these mean the same in all maps."
            );
        }

        string[] partial =
        [
            .. classes
                .Where(one => one.IsNamed && !codes.Values.All(own => own.Contains(one.Code)))
                .Select(one => one.Name),
        ];
        if (partial.Length > 0)
        {
            job.Warn(
                $"Only some of the maps have {Phrase.Quoted(partial)}. If two of these are one class, merge them with 'recode'."
            );
        }

        var legend = new Legend([.. classes.OrderBy(one => one.Code)], maps.Any(map => map.Legend.CodesAreInvented));
        var labelOf = legend.Classes.Index().ToDictionary(one => one.Item.Code, one => one.Index);
        return (legend, Array.ConvertAll(maps, map => Array.ConvertAll(codes[map], code => labelOf[code])));
    }
}
