using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Regression;

/// <summary>
/// A 90% prediction interval by conformal calibration on held-out errors (Lei et al. 2018). Errors often grow with the
/// value, so the interval's half-width follows a line between its widths at the lowest and the highest prediction.
/// </summary>
/// <param name="From">The lowest held-out prediction. Beyond the two, the width stays as it is there.</param>
public sealed record PredictionInterval(float From, float To, float HalfWidthAtFrom, float HalfWidthAtTo)
{
    public const double Level = 0.9;

    /// <summary>With fewer errors, even the largest is exceeded more often than one time in ten.</summary>
    public const int FewestErrors = 9;

    // From fewer, a slope would be mostly noise.
    private const int FewestForSlope = 50;

    // Of the mean error. Keeps the line well above zero.
    private const double NarrowestShare = 0.25;

    /// <summary>Calibrates an interval. It gives null if the errors are too few.</summary>
    public static PredictionInterval? Calibrate(HeldOutValues heldOut)
    {
        if (heldOut.Count < FewestErrors)
        {
            return null;
        }

        float[] errors =
        [
            .. heldOut.Predicted.Zip(heldOut.Observed, (predicted, truth) => Math.Abs(predicted - truth)),
        ];
        var shape = ShapeOf(heldOut.Predicted, errors);
        float[] scores = [.. errors.Zip(heldOut.Predicted, (error, predicted) => error / shape.HalfWidthAt(predicted))];

        // A new error is one more among the known ones.
        double evidence = EffectiveCount(scores, heldOut.Groups);
        double rank = Math.Ceiling(Level * (evidence + 1) / evidence * scores.Length - 1e-9);
        float factor = scores.Order().ElementAt((int)Math.Min(rank, scores.Length) - 1);
        return shape with
        {
            HalfWidthAtFrom = factor * shape.HalfWidthAtFrom,
            HalfWidthAtTo = factor * shape.HalfWidthAtTo,
        };
    }

    /// <summary>Gives each sample's half-width, as calibrated without its fold. It gives null if some fold leaves too few.</summary>
    public static float[]? CrossCalibrate(HeldOutValues heldOut)
    {
        var byFold = heldOut
            .Folds.Distinct()
            .ToDictionary(fold => fold, fold => Calibrate(heldOut.Where(row => heldOut.Folds[row] != fold)));
        if (byFold.ContainsValue(null))
        {
            return null;
        }

        return [.. heldOut.Folds.Zip(heldOut.Predicted, (fold, predicted) => byFold[fold]!.HalfWidthAt(predicted))];
    }

    public float HalfWidthAt(float predicted)
    {
        float along = To > From ? Math.Clamp((predicted - From) / (To - From), 0, 1) : 0;
        return float.Lerp(HalfWidthAtFrom, HalfWidthAtTo, along);
    }

    /// <summary>In units of the mean error.</summary>
    private static PredictionInterval ShapeOf(float[] predicted, float[] errors)
    {
        var even = new PredictionInterval(predicted.Min(), predicted.Max(), 1, 1);
        double meanError = errors.Average();
        if (errors.Length < FewestForSlope || even.From == even.To || meanError == 0)
        {
            return even;
        }

        var line = Line.Of(predicted, errors);
        float At(float value) => (float)Math.Max(NarrowestShare, (line.Intercept + (line.Slope * value)) / meanError);
        return even with { HalfWidthAtFrom = At(even.From), HalfWidthAtTo = At(even.To) };
    }

    /// <summary>Counts fewer than the scores if large ones come in groups, by the design effect (Kish 1965).</summary>
    private static double EffectiveCount(float[] scores, int[] groups)
    {
        double limit = new Quantiles(scores)[Level];
        double share = scores.Count(score => score > limit) / (double)scores.Length;
        if (share == 0)
        {
            return scores.Length;
        }

        var excessByGroup = scores.Zip(groups).GroupBy(one => one.Second, one => (one.First > limit ? 1 : 0) - share);
        double grouped = excessByGroup.Sum(excess => Math.Pow(excess.Sum(), 2));
        double independent = scores.Length * share * (1 - share);
        return scores.Length / Math.Max(1, grouped / independent);
    }
}
