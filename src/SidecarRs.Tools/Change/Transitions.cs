using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Methods.Change;

namespace SidecarRs.Tools.Change;

/// <param name="Hectares">This is null without a CRS.</param>
internal sealed record Transition(
    string From,
    string To,
    long FromCode,
    long ToCode,
    long Code,
    long Pixels,
    double? Hectares
);

/// <summary>A class's gains and losses, in hectares or, without a CRS, in pixels.</summary>
internal sealed record ClassBalance(
    long Code,
    string Name,
    double Before,
    double After,
    double Gain,
    double Loss,
    double Net
);

/// <summary>How much went from each class to each other, indexed from · classes + to.</summary>
internal sealed record Transitions(Legend Classes, long[] Pixels, double[]? Hectares, long RuledOut, long TooSmall)
{
    public string Unit => Hectares is null ? "pixels" : "hectares";

    public int[] Occurring => [.. Enumerable.Range(0, Pixels.Length).Where(transition => Pixels[transition] > 0)];

    public ClassBalance[] Balances => [.. Classes.Classes.Select(Balance)];

    public static Transitions Count(MapPair maps, ChangeFilter filter, PixelAreas? areas, Job job)
    {
        long[] pixels = new long[maps.Classes.Count * maps.Classes.Count];
        double[] hectares = new double[pixels.Length];
        long ruledOut = 0;
        long tooSmall = 0;
        maps.ForEachTile(
            filter.Halo,
            job,
            (pairs, tile) => filter.Apply(pairs, tile.Width, tile.Height, job.Cancellation),
            (tile, filtered) =>
            {
                foreach (int transition in filtered.Transitions.Where(transition => transition >= 0))
                {
                    pixels[transition]++;
                }

                areas?.Add(tile, filtered.Transitions, hectares);
                ruledOut += filtered.RuledOut;
                tooSmall += filtered.TooSmall;
            }
        );
        if (pixels.Sum() == 0)
        {
            throw maps.NoOverlap();
        }

        return new Transitions(maps.Classes, pixels, areas is null ? null : hectares, ruledOut, tooSmall);
    }

    public bool IsChange(int transition) => transition / Classes.Count != transition % Classes.Count;

    public double Amount(int from, int to)
    {
        int transition = (from * Classes.Count) + to;
        return Hectares?[transition] ?? Pixels[transition];
    }

    private ClassBalance Balance(LegendClass entry, int label)
    {
        int[] others = [.. Enumerable.Range(0, Classes.Count).Where(other => other != label)];
        double gain = others.Sum(other => Amount(other, label));
        double loss = others.Sum(other => Amount(label, other));
        double unchanged = Amount(label, label);
        return new ClassBalance(entry.Code, entry.Name, unchanged + loss, unchanged + gain, gain, loss, gain - loss);
    }
}
