namespace SidecarRs.Methods.Regression;

/// <summary>
/// A 90% prediction interval, as <see cref="IntervalCalibration"/> finds it. Errors often grow with the value, so the half-width
/// follows a line between its widths at the lowest and the highest prediction. All four numbers are on its <see cref="Scale"/>.
/// </summary>
/// <param name="From">The lowest held-out prediction. Beyond the two, the width stays as it is there.</param>
public sealed record PredictionInterval(float From, float To, float HalfWidthAtFrom, float HalfWidthAtTo)
{
    public const double Level = 0.9;

    /// <summary>With fewer errors, even the largest is exceeded more often than one time in ten.</summary>
    public const int FewestErrors = 9;

    public ValueScale Scale { get; init; } = ValueScale.Plain;

    /// <summary>If the errors depend on the features, this gives the half-width in place of the line.</summary>
    public TreeSum? Spread { get; init; }

    /// <summary>Gives the two ends around each predicted value.</summary>
    /// <param name="columns">These are the model's features.</param>
    public (float[] Lower, float[] Upper) Around(float[] predicted, float[][] columns, Job job)
    {
        float[] scaled = Array.ConvertAll(predicted, Scale.Forward);
        float[] halfWidths = Spread?.Predict([.. columns, scaled], job) ?? Array.ConvertAll(scaled, HalfWidthAt);
        return Around(predicted, halfWidths);
    }

    internal (float[] Lower, float[] Upper) Around(float[] predicted, float[] halfWidths)
    {
        float[] lower = new float[predicted.Length];
        float[] upper = new float[predicted.Length];
        for (int i = 0; i < predicted.Length; i++)
        {
            float centre = Scale.Forward(predicted[i]);
            lower[i] = Math.Min(predicted[i], Scale.Back(centre - halfWidths[i]));
            upper[i] = Math.Max(predicted[i], Scale.Back(centre + halfWidths[i]));
        }

        return (lower, upper);
    }

    internal float HalfWidthAt(float scaled)
    {
        float along = To > From ? Math.Clamp((scaled - From) / (To - From), 0, 1) : 0;
        return float.Lerp(HalfWidthAtFrom, HalfWidthAtTo, along);
    }
}
