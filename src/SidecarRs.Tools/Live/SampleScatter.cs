using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Tools.Live;

/// <summary>Two features at some of each class's labelled pixels.</summary>
internal sealed record SampleScatter(SampleScatter.Cloud[] Classes)
{
    private const int MostPixelsOfAClass = 300;

    public static SampleScatter Of(LiveImage image, LiveSamples live, string x, string y, Job job)
    {
        int Find(string name, string parameter) =>
            Array.IndexOf(image.Features.Names, name) is >= 0 and var feature
                ? feature
                : throw new InputException(
                    parameter,
                    $"there is no band or index '{name}'; give a name from the judgement."
                );

        var (across, up) = (Find(x, "x"), Find(y, "y"));
        if (live.IsEmpty)
        {
            return new SampleScatter([]);
        }

        var samples = live.Extract(job).Samples;
        var columns = samples.Set.Columns;
        var some = samples.Set.RowsByClass().Select(rows => rows.Spread(MostPixelsOfAClass));
        return new SampleScatter([
            .. samples.Legend.Names.Zip(some, (name, rows) =>
                new Cloud(name, columns[across].Gather(rows), columns[up].Gather(rows))
            ),
        ]);
    }

    internal sealed record Cloud(string Name, float[] X, float[] Y);
}
