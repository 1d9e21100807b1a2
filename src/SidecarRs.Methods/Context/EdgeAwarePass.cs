namespace SidecarRs.Methods.Context;

/// <summary>
/// One pass of an edge-avoiding à trous filter (Dammertz et al. 2010): each pixel becomes a mean of itself and of the
/// eight pixels at some step around it, as far as they are like it in a guide. Passes whose steps double reach far at
/// little cost.
/// </summary>
internal sealed class EdgeAwarePass
{
    private const float WeightOfASide = 0.7f;
    private const float WeightOfACorner = WeightOfASide * WeightOfASide;

    private readonly int skipped;

    // Four directions serve for all eight, since two pixels give each other the same weight.
    private readonly Links[] directions;

    /// <param name="guide">Planes without missing values, in units in which a difference of 1 begins to be an edge.</param>
    /// <param name="present">0 for the pixels that neither give nor take, and otherwise 1.</param>
    /// <param name="newPlane">Gives memory as large as a plane.</param>
    public EdgeAwarePass(float[][] guide, float[] present, int width, PassSize size, Func<float[]> newPlane)
    {
        skipped = size.Reach * (width + 1);
        int down = size.Step * width;
        directions =
        [
            Weigh(size.Step, WeightOfASide),
            Weigh(down, WeightOfASide),
            Weigh(down - size.Step, WeightOfACorner),
            Weigh(down + size.Step, WeightOfACorner),
        ];

        Links Weigh(int offset, float nearness)
        {
            var links = new Links(offset, newPlane());
            PlaneKernels.WeighLinks(guide, present, links, nearness, skipped);
            return links;
        }
    }

    /// <summary>The passes that together reach exactly so far: steps of 1, 2, 4 and so on, and then what is left.</summary>
    public static IEnumerable<PassSize> Reaching(int radius)
    {
        int reach = 0;
        for (int doubled = 1; reach < radius; doubled *= 2)
        {
            int step = Math.Min(doubled, radius - reach);
            reach += step;
            yield return new PassSize(step, reach);
        }
    }

    /// <param name="values">These have no missing values.</param>
    public float[] Apply(float[] values, float[] means)
    {
        PlaneKernels.LinkedMeans(values, directions, skipped, means);
        return means;
    }
}

/// <param name="Step">How far from a pixel its eight neighbours lie.</param>
/// <param name="Reach">The sum of this step and all before it. Nearer to a plane's edge, results may be anything.</param>
internal readonly record struct PassSize(int Step, int Reach);
