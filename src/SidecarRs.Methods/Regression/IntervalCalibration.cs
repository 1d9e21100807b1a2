using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Regression;

/// <summary>
/// Finds a prediction interval by conformal calibration (Lei et al. 2018). Each held-out error is divided by the size that was
/// expected of it, and the interval is as many times that size as nine in ten errors were.
/// </summary>
public sealed class IntervalCalibration
{
    // From fewer, a slope would be mostly noise.
    private const int FewestForSlope = 50;

    // The line stays above this share of the mean error.
    private const double NarrowestShare = 0.25;

    private readonly HeldOutValues heldOut;
    private readonly ValueScale scale;
    private readonly float[] predicted;
    private readonly float[] errors;
    private readonly ErrorSpread? spread;

    /// <param name="columns">These are the model's features, for all the samples that the held-out rows refer to.</param>
    public IntervalCalibration(HeldOutValues heldOut, float[][] columns, ValueScale scale, Job job)
    {
        this.heldOut = heldOut;
        this.scale = scale;
        predicted = Array.ConvertAll(heldOut.Predicted, scale.Forward);
        errors = [.. predicted.Zip(heldOut.Observed, (value, truth) => Math.Abs(value - scale.Forward(truth)))];
        if (heldOut.Count >= PredictionInterval.FewestErrors)
        {
            float[][] inputs = [.. columns.Select(column => column.Gather(heldOut.Rows)), predicted];
            float[] alongTheLine = Array.ConvertAll(predicted, ShapeOf(AllRows).HalfWidthAt);
            spread = ErrorSpread.Fit(inputs, errors, heldOut.Folds, alongTheLine, job.Silent());
        }
    }

    private int[] AllRows => [.. Enumerable.Range(0, heldOut.Count)];

    /// <summary>Calibrates the interval on all errors. It gives null if they are too few.</summary>
    public PredictionInterval? Calibrate()
    {
        if (heldOut.Count < PredictionInterval.FewestErrors)
        {
            return null;
        }

        var line = LineOf(AllRows);
        float factor = spread is null ? 0 : FactorOf(AllRows, row => spread.HeldOut[row]);
        if (spread is not { Forest: var forest } || factor == 0)
        {
            return line;
        }

        return line with
        {
            Spread = new TreeSum(forest.FeatureCount, [.. forest.Trees], forest.Divisor / factor),
        };
    }

    /// <summary>Gives each sample's interval, as calibrated without its fold. It gives null if some fold leaves too few errors.</summary>
    public (float[] Lower, float[] Upper)? CrossCalibrate()
    {
        float[] halfWidths = new float[heldOut.Count];
        foreach (var fold in AllRows.GroupBy(row => heldOut.Folds[row]))
        {
            int[] others = Array.FindAll(AllRows, row => heldOut.Folds[row] != fold.Key);
            if (others.Length < PredictionInterval.FewestErrors)
            {
                return null;
            }

            var line = LineOf(others);
            float factor = spread is null ? 0 : FactorOf(others, row => spread.HeldOut[row]);
            foreach (int row in fold)
            {
                halfWidths[row] = spread is null ? line.HalfWidthAt(predicted[row]) : factor * spread.HeldOut[row];
            }
        }

        return ShapeOf(AllRows).Around(heldOut.Predicted, halfWidths);
    }

    /// <summary>Counts fewer than the scores if large ones come in groups, by the design effect (Kish 1965).</summary>
    private static double EffectiveCount(float[] scores, int[] groups)
    {
        double limit = new Quantiles(scores)[PredictionInterval.Level];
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

    private PredictionInterval LineOf(int[] rows)
    {
        var shape = ShapeOf(rows);
        float factor = FactorOf(rows, row => shape.HalfWidthAt(predicted[row]));
        return shape with
        {
            HalfWidthAtFrom = factor * shape.HalfWidthAtFrom,
            HalfWidthAtTo = factor * shape.HalfWidthAtTo,
        };
    }

    private float FactorOf(int[] rows, Func<int, float> expectedSize)
    {
        float[] scores = Array.ConvertAll(rows, row => errors[row] / expectedSize(row));

        // A new error is one more among the known ones.
        double evidence = EffectiveCount(scores, heldOut.Groups.Gather(rows));
        double rank = Math.Ceiling((PredictionInterval.Level * (evidence + 1) / evidence * scores.Length) - 1e-9);
        return scores.Order().ElementAt((int)Math.Min(rank, scores.Length) - 1);
    }

    /// <summary>Fits the line, in units of the mean error.</summary>
    private PredictionInterval ShapeOf(int[] rows)
    {
        float[] values = predicted.Gather(rows);
        float[] sizes = errors.Gather(rows);
        var even = new PredictionInterval(values.Min(), values.Max(), 1, 1) { Scale = scale };
        double meanError = sizes.Average();
        if (rows.Length < FewestForSlope || even.From == even.To || meanError == 0)
        {
            return even;
        }

        var line = Line.Of(values, sizes);
        float At(float value) => (float)Math.Max(NarrowestShare, (line.Intercept + (line.Slope * value)) / meanError);
        return even with { HalfWidthAtFrom = At(even.From), HalfWidthAtTo = At(even.To) };
    }
}
