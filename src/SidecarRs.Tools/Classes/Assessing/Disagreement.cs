using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>Shows where two class maps differ.</summary>
/// <param name="Map">This is null if no map was asked for.</param>
/// <param name="Share">This is a share of the pixels that both maps cover.</param>
internal sealed record Disagreement(WrittenMap? Map, double Share)
{
    private const int Agree = 0;
    private const int Disagree = 1;

    private static readonly Legend Classes = new(
        [new(Agree, "agree", Colour.FromRgb(0xe4e8ed)), new(Disagree, "disagree", Colour.FromRgb(0xcc3311))],
        CodesAreInvented: false
    );

    public static Disagreement Of(MapPair maps, Destination? output, Job job)
    {
        using var writer = output is null ? null : new ClassMapWriter(output, maps.TilingFor(0), Classes);
        int classCount = maps.Classes.Count;
        long agreeing = 0;
        long disagreeing = 0;
        maps.ForEachTile(halo: 0, job, (pairs, _) => Array.ConvertAll(pairs, Compare), Count);
        if (agreeing + disagreeing == 0)
        {
            throw maps.NoOverlap();
        }

        var map = writer is null ? null : new WrittenMap(writer.Complete(), writer.Pixels);
        return new Disagreement(map, disagreeing / (double)(agreeing + disagreeing));

        // A pair is the first map's label times the number of classes, plus the second's.
        int Compare(int pair)
        {
            if (pair < 0)
            {
                return Classifier.NoLabel;
            }

            return pair / classCount == pair % classCount ? Agree : Disagree;
        }

        void Count(Window tile, int[] labels)
        {
            writer?.Write(tile, labels);
            agreeing += labels.AsSpan().Count(Agree);
            disagreeing += labels.AsSpan().Count(Disagree);
        }
    }
}
