using System.Numerics.Tensors;
using SidecarRs.Methods.Formulas;

namespace SidecarRs.Methods.Features;

/// <summary>A statistic of one variable over time. It is missing where any date is.</summary>
/// <param name="Days">These are the inputs' days, counted from the first. Of equal peaks the earliest counts.</param>
public sealed record TemporalFeature(string Name, Statistic Statistic, IReadOnlyList<Feature> Inputs, double[] Days)
    : Feature(Name, Inputs)
{
    internal override string Recipe => $"{Statistic} {string.Join(' ', Days)}";

    internal override float[] Compute(float[][] inputs, FeatureEvaluator tile)
    {
        float[] values = tile.NewPlane();
        float[] series = new float[inputs.Length];
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            double sum = 0;
            for (int step = 0; step < series.Length; step++)
            {
                series[step] = inputs[step][pixel];
                sum += series[step];
            }

            values[pixel] = double.IsNaN(sum) ? float.NaN : Summarise(series, sum);
        }

        return values;
    }

    private static float Median(float[] series)
    {
        Array.Sort(series);
        return (series[(series.Length - 1) / 2] + series[series.Length / 2]) / 2;
    }

    private float Summarise(float[] series, double sum) =>
        Statistic switch
        {
            Statistic.Minimum => TensorPrimitives.Min(series),
            Statistic.Maximum => TensorPrimitives.Max(series),
            Statistic.Mean => (float)(sum / series.Length),
            Statistic.Amplitude => TensorPrimitives.Max(series) - TensorPrimitives.Min(series),
            Statistic.PeakDate => (float)Days[TensorPrimitives.IndexOfMax(series)],
            _ => Median(series),
        };
}
