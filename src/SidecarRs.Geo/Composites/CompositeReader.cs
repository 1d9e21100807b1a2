using System.Numerics.Tensors;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Series;

namespace SidecarRs.Geo.Composites;

/// <param name="Values">These are the bands of the first period, then those of the second, and so on.</param>
/// <param name="Counts">For each period, this is the number of clear observations in the band that has the fewest.</param>
/// <param name="Covered">So many pixels lie within some scene, be they clear or cloudy.</param>
internal sealed record CompositeTile(float[][] Values, float[][] Counts, int Covered);

/// <summary>Puts the tiles of a composite together from its finished parts, and fills their gaps. For one thread.</summary>
internal sealed class CompositeReader(CompositePlan plan, PartFiles parts, CancellationToken cancellation) : IDisposable
{
    // The results of one thread may take this much memory.
    private const int BytesPerThread = 64 << 20;

    private readonly GapFiller filler = new(
        [.. plan.Periods.Select(period => (period.Middle - plan.Periods[0].Start).TotalDays)],
        window: 1
    );

    public static Tiling TilingFor(CompositePlan plan)
    {
        int planes = TilePipeline.ResultsPerThread * plan.Periods.Length * (plan.Bands.Length + 1);
        bool isStriped = plan.Days[0].Scenes[0].IsStriped;
        var tiling = Tiling.For(plan.Grid.Crop(plan.Window), isStriped, planes, halo: 0, BytesPerThread);
        return tiling with { IsPart = plan.Request.Part is not null };
    }

    public CompositeTile Read(Window tile)
    {
        float[] NewPlane(int index)
        {
            float[] plane = GC.AllocateUninitializedArray<float>(tile.Pixels);
            Array.Fill(plane, index < plan.Bands.Length ? float.NaN : PartReducer.BeyondScenes);
            return plane;
        }

        float[][][] periods = Array.ConvertAll(plan.Periods, _ =>
            Enumerable.Range(0, plan.Bands.Length + 1).Select(NewPlane).ToArray()
        );
        parts.Read(tile, periods);
        for (int band = 0; band < plan.Bands.Length && plan.Request.FillsGaps && periods.Length > 1; band++)
        {
            filler.Fill(Array.ConvertAll(periods, bands => bands[band]), cancellation);
        }

        float[][] counts = Array.ConvertAll(periods, planes => planes[^1]);
        float[] most = NewPlane(plan.Bands.Length);
        foreach (float[] ofPeriod in counts)
        {
            TensorPrimitives.Max(most, ofPeriod, most);
            TensorPrimitives.Max(ofPeriod, 0, ofPeriod);
        }

        int covered = tile.Pixels - most.AsSpan().Count(PartReducer.BeyondScenes);
        return new CompositeTile([.. periods.SelectMany(planes => planes[..^1])], counts, covered);
    }

    public void Dispose() { }
}
