using System.Numerics.Tensors;

namespace SidecarRs.Methods.Context;

/// <summary>
/// One pass of an edge-avoiding à trous filter (Dammertz et al. 2010): each pixel becomes a mean of itself and of the
/// eight pixels at some step around it, as far as they are like it in a guide. Passes whose steps double reach far at
/// little cost.
/// </summary>
internal sealed class EdgeAwarePass
{
    // A neighbour that is this far away in the guide has no weight at all.
    private const float FarthestInGuide = 3;

    // A corner has the square of this.
    private const float WeightOfASide = 0.7f;

    private readonly int skipped;

    // Four directions serve for all eight, since two pixels give each other the same weight.
    private readonly (int Offset, float[] Weights)[] directions;
    private readonly float[] totalWeights;

    /// <param name="guide">Planes without missing values, in units in which a difference of 1 begins to be an edge.</param>
    /// <param name="present">0 for the pixels that neither give nor take, and otherwise 1.</param>
    /// <param name="newPlane">Gives memory as large as a plane.</param>
    public EdgeAwarePass(float[][] guide, float[] present, int width, PassSize size, Func<float[]> newPlane)
    {
        skipped = size.Reach * (width + 1);
        int down = size.Step * width;

        (int, float[]) Direction(int offset, float nearness) =>
            (offset, Weigh(guide, present, offset, nearness, newPlane()));

        directions =
        [
            Direction(size.Step, WeightOfASide),
            Direction(down, WeightOfASide),
            Direction(down - size.Step, WeightOfASide * WeightOfASide),
            Direction(down + size.Step, WeightOfASide * WeightOfASide),
        ];
        totalWeights = AddUpWeights(newPlane());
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

    /// <param name="values">Without missing values.</param>
    public float[] Apply(float[] values, float[] means)
    {
        foreach (var stretch in Stretch.Inside(values, skipped))
        {
            var sum = stretch.Of(means);
            stretch.Of(values).CopyTo(sum);
            foreach (var (offset, weights) in directions)
            {
                TensorPrimitives.MultiplyAdd(stretch.Of(values, offset), stretch.Of(weights), sum, sum);
                TensorPrimitives.MultiplyAdd(stretch.Of(values, -offset), stretch.Of(weights, -offset), sum, sum);
            }

            TensorPrimitives.Divide(sum, stretch.Of(totalWeights), sum);
        }

        return means;
    }

    /// <summary>
    /// Between each pixel and the one at an offset: nearness · (1 − (d / 3)²)⁴, with d their distance in the guide. That
    /// is nearly a Gaussian of d, but ends at 0, so nothing at all crosses a clear edge.
    /// </summary>
    private float[] Weigh(float[][] guide, float[] present, int offset, float nearness, float[] weights)
    {
        Span<float> scratch = stackalloc float[Stretch.Longest];
        foreach (var stretch in Stretch.Between(skipped - offset, weights.Length - skipped))
        {
            var difference = scratch[..stretch.Count];
            var weight = stretch.Of(weights);
            weight.Clear();
            foreach (float[] plane in guide)
            {
                TensorPrimitives.Subtract(stretch.Of(plane), stretch.Of(plane, offset), difference);
                TensorPrimitives.MultiplyAdd(difference, difference, weight, weight);
            }

            TensorPrimitives.Multiply(weight, -1 / (FarthestInGuide * FarthestInGuide), weight);
            TensorPrimitives.Add(weight, 1, weight);
            TensorPrimitives.Max(weight, 0, weight);
            TensorPrimitives.Multiply(weight, weight, weight);
            TensorPrimitives.Multiply(weight, weight, weight);

            TensorPrimitives.Multiply(weight, nearness, weight);
            TensorPrimitives.Multiply(weight, stretch.Of(present), weight);
            TensorPrimitives.Multiply(weight, stretch.Of(present, offset), weight);
        }

        return weights;
    }

    private float[] AddUpWeights(float[] totals)
    {
        foreach (var stretch in Stretch.Inside(totals, skipped))
        {
            // The pixel's own weight.
            var total = stretch.Of(totals);
            total.Fill(1);
            foreach (var (offset, weights) in directions)
            {
                TensorPrimitives.Add(total, stretch.Of(weights), total);
                TensorPrimitives.Add(total, stretch.Of(weights, -offset), total);
            }
        }

        return totals;
    }
}

/// <param name="Step">How far from a pixel its eight neighbours lie.</param>
/// <param name="Reach">The sum of this step and all before it. Nearer to a plane's edge, results may be anything.</param>
internal readonly record struct PassSize(int Step, int Reach);
