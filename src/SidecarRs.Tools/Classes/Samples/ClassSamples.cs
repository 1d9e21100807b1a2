using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Tools.Classes.Samples;

/// <summary>How much there is of a class to learn from.</summary>
internal sealed record ClassSamples(long Code, string Name, int Samples, int Groups)
{
    public static ClassSamples[] Of(LabelledSamples<int> samples)
    {
        int[][] rowsByClass = samples.Set.RowsByClass();
        var classes = new List<ClassSamples>();
        foreach (var (entry, rows) in samples.Legend.Classes.Zip(rowsByClass))
        {
            int groups = samples.Set.Groups.Gather(rows).Distinct().Count();
            classes.Add(new ClassSamples(entry.Code, entry.Name, rows.Length, groups));
        }

        return [.. classes];
    }
}
