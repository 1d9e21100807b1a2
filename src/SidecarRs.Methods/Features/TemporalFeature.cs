using System.Numerics.Tensors;
using SidecarRs.Methods.Formulas;

namespace SidecarRs.Methods.Features;

/// <summary>A statistic of one variable over time. It is taken over the dates that a pixel has.</summary>
/// <param name="Days">These are the inputs' days, counted from the first. Of equal peaks the earliest counts.</param>
public sealed record TemporalFeature(string Name, Statistic Statistic, IReadOnlyList<Feature> Inputs, double[] Days)
    : Feature(Name, Inputs)
{
    /// <summary>It is false in files before format 3, whose statistics are missing wherever one date is.</summary>
    public bool SkipsGaps { get; init; } = true;

    internal override string Recipe => $"{Statistic} {string.Join(' ', Days)}{(SkipsGaps ? " of clear dates" : "")}";

    public bool IsOfSeasons => Statistic >= Statistic.SeasonStart;

    internal override float[] Compute(float[][] inputs, FeatureEvaluator tile)
    {
        if (IsOfSeasons)
        {
            var all = tile.Shared((nameof(SeasonMeasures), inputs[0], inputs[^1], inputs.Length), () =>
                SeasonMeasures.Of(inputs, Days, tile)
            );
            return all[Statistic - Statistic.SeasonStart];
        }

        float[] values = tile.NewPlane();
        float[] series = new float[inputs.Length];
        double[] days = new double[inputs.Length];

        // One date has no amplitude, and no peak.
        int fewestDates = SkipsGaps
            ? Math.Min(inputs.Length, Statistic is Statistic.Amplitude or Statistic.PeakDate ? 2 : 1)
            : inputs.Length;
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            int count = 0;
            double sum = 0;
            for (int step = 0; step < series.Length; step++)
            {
                float value = inputs[step][pixel];
                if (!float.IsNaN(value))
                {
                    series[count] = value;
                    days[count++] = Days[step];
                    sum += value;
                }
            }

            values[pixel] = count < fewestDates ? float.NaN : Summarise(series.AsSpan(0, count), days, sum);
        }

        return values;
    }

    private static float Median(Span<float> series)
    {
        series.Sort();
        return (series[(series.Length - 1) / 2] + series[series.Length / 2]) / 2;
    }

    private float Summarise(Span<float> series, double[] days, double sum) =>
        Statistic switch
        {
            Statistic.Minimum => TensorPrimitives.Min(series),
            Statistic.Maximum => TensorPrimitives.Max(series),
            Statistic.Mean => (float)(sum / series.Length),
            Statistic.Amplitude => TensorPrimitives.Max(series) - TensorPrimitives.Min(series),
            Statistic.PeakDate => (float)days[TensorPrimitives.IndexOfMax(series)],
            _ => Median(series),
        };
}
