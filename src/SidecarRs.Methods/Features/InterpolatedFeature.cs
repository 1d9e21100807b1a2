namespace SidecarRs.Methods.Features;

/// <summary>A band on a day that has no image of its own. Each pixel's value lies on the line between its nearest clear dates.</summary>
/// <param name="Days">These are the inputs' days, counted from the wanted day. They ascend.</param>
public sealed record InterpolatedFeature(string Name, IReadOnlyList<Feature> Inputs, double[] Days)
    : Feature(Name, Inputs)
{
    /// <summary>A line is drawn over a gap of at most so many days.</summary>
    public const int LongestGap = 185;

    /// <summary>Without such a line, a value is held for at most so many days.</summary>
    public const int LongestHold = 48;

    internal override string Recipe => $"between {string.Join(' ', Days)}";

    internal override float[] Compute(float[][] inputs, FeatureEvaluator tile)
    {
        float[] values = tile.NewPlane();
        int firstLater = Days.Count(day => day <= 0);
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            var (earlier, later) = (firstLater - 1, firstLater);
            while (earlier >= 0 && float.IsNaN(inputs[earlier][pixel]))
            {
                earlier--;
            }

            while (later < Days.Length && float.IsNaN(inputs[later][pixel]))
            {
                later++;
            }

            double before = earlier < 0 ? double.PositiveInfinity : -Days[earlier];
            double after = later == Days.Length ? double.PositiveInfinity : Days[later];
            values[pixel] =
                before + after <= LongestGap
                    ? float.Lerp(inputs[earlier][pixel], inputs[later][pixel], (float)(before / (before + after)))
                : Math.Min(before, after) <= LongestHold ? inputs[before < after ? earlier : later][pixel]
                : float.NaN;
        }

        return values;
    }
}
