using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Context;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Regression;
using SidecarRs.Tools.Inputs.FeatureSets;
using SidecarRs.Tools.Models.Formats;

namespace SidecarRs.Tools.Models;

/// <summary>Models to and from their message. Parts that do not fit together raise an <see cref="ArgumentException"/>.</summary>
internal static class ModelMessages
{
    private const uint FirstVersionWithSmoothing = 2;
    private const string SamplesMisfit = "its training samples or its calibration do not fit its features";

    /// <returns>The message, and the lowest version of the file that can hold it apart from its features.</returns>
    public static (V1.Model Message, uint Version) ToMessage<TTarget>(Model<TTarget> model)
    {
        var message = Begin(model.Features, model.Settings);
        message.Minima.AddRange(model.Minima);
        message.Maxima.AddRange(model.Maxima);
        message.Applicability = ToMessage(model.Applicability.Value);
        message.TrainingImage = model.TrainingImage.Value?.ToMessage();
        message.PixelMetres = model.PixelMetres ?? 0;
        message.Legend = model.Legend.Count == 0 ? null : ToMessage(model.Legend);
        message.Regression = model.Quantity is null ? null : ToMessage(model.Quantity!, model.Interval);
        message.ByObjects = model.ByObjects;
        message.Accuracy = model.Accuracy is null ? null : ToMessage(model.Accuracy);
        message.Smoothing = model.Smoothing is null ? null : ToMessage(model.Smoothing);
        if (model.Calibration is { } calibration)
        {
            message.Calibration = new V1.Calibration
            {
                Raw = { calibration.Raw },
                Right = { calibration.Right },
                ClassOdds = { calibration.ClassOdds },
            };
        }

        uint version = ModelFormat<TTarget>.Write(model.Fitted, message);
        return (message, model.Smoothing is null ? version : Math.Max(version, FirstVersionWithSmoothing));
    }

    public static V1.Model ToMessage(DetectorModel model)
    {
        var message = Begin(model.Score, model.Settings);
        message.Detector = new V1.Detector { Threshold = model.Threshold };
        return message;
    }

    public static Model<TTarget> ToModel<TTarget>(V1.Model message)
    {
        var features = FeatureMessages.FromMessage(message.Features ?? new());
        var regression = message.Regression;
        var legend = regression is null
            ? FromMessage(message.Legend ?? new())
            : new Legend([], CodesAreInvented: false);
        var applicability = FromMessage(message.Applicability ?? new(), features.Count);
        var calibration = message.Calibration is null ? null : FromMessage(message.Calibration, legend.Count);
        var fitted = ModelFormat<TTarget>.Read(message, features.Count, legend.Count);

        int[] featureCounts = [fitted.FeatureCount, message.Minima.Count, message.Maxima.Count];
        if (fitted.ClassCount != legend.Count || featureCounts.Any(count => count != features.Count))
        {
            throw new ArgumentException("its model does not fit its features and classes");
        }

        return new Model<TTarget>(features, fitted, SettingsOf(message))
        {
            IsFromAFile = true,
            Minima = [.. message.Minima],
            Maxima = [.. message.Maxima],
            Applicability = new(applicability),
            TrainingImage = new(
                message.TrainingImage is null ? null : TrainingImage.FromMessage(message.TrainingImage, features)
            ),
            PixelMetres = message.PixelMetres > 0 ? message.PixelMetres : null,
            Legend = legend,
            Smoothing = message.Smoothing is null ? null : FromMessage(message.Smoothing, features.Count),
            Calibration = calibration,
            ByObjects = message.ByObjects,
            Accuracy = message.Accuracy is null ? null : FromMessage(message.Accuracy),
            Quantity = regression is null
                ? null
                : new(regression.Name, regression.Lowest, regression.Highest, regression.Low, regression.High),
            Interval = regression?.Interval is { } interval ? FromMessage(interval, features.Count) : null,
        };
    }

    public static DetectorModel ToDetectorModel(V1.Model message)
    {
        var score = FeatureMessages.FromMessage(message.Features ?? new());
        return new DetectorModel(score, message.Detector.Threshold, SettingsOf(message));
    }

    private static V1.Regression ToMessage(MeasuredQuantity quantity, PredictionInterval? interval)
    {
        var message = new V1.Regression
        {
            Name = quantity.Name,
            Lowest = quantity.Lowest,
            Highest = quantity.Highest,
            Low = quantity.Low,
            High = quantity.High,
        };
        if (interval is var (from, to, atFrom, atTo))
        {
            message.Interval = new()
            {
                From = from,
                To = to,
                HalfWidthAtFrom = atFrom,
                HalfWidthAtTo = atTo,
                Spread = interval.Spread is null ? null : TreeSumFormat.ToMessage(interval.Spread),
                Scale = interval.Scale == ValueScale.Plain ? null : ScaledRegressorFormat.ToMessage(interval.Scale),
            };
        }

        return message;
    }

    private static PredictionInterval FromMessage(V1.PredictionInterval message, int featureCount) =>
        new(message.From, message.To, message.HalfWidthAtFrom, message.HalfWidthAtTo)
        {
            Spread = message.Spread is null ? null : TreeSumFormat.FromMessage(message.Spread, featureCount + 1),
            Scale = message.Scale is null ? ValueScale.Plain : ScaledRegressorFormat.FromMessage(message.Scale),
        };

    private static V1.HeldOutAccuracy ToMessage(MeasuredAccuracy accuracy)
    {
        var message = new V1.HeldOutAccuracy
        {
            Overall = accuracy.OverallAccuracy,
            Ci95 = { accuracy.Ci95 ?? [] },
            Independent = accuracy.Independent,
        };
        if (accuracy.Kappa is double kappa)
        {
            message.Kappa = kappa;
        }

        if (accuracy.OverArea is double overArea)
        {
            message.OverArea = overArea;
        }

        return message;
    }

    private static MeasuredAccuracy? FromMessage(V1.HeldOutAccuracy message)
    {
        double[]? interval = message.Ci95.Count > 0 ? [.. message.Ci95] : null;
        double? kappa = message.HasKappa ? message.Kappa : null;
        double? overArea = message.HasOverArea ? message.OverArea : null;
        return new MeasuredAccuracy(message.Overall, interval, kappa, message.Independent)
        {
            OverArea = overArea,
        }.IfSound();
    }

    private static V1.Model Begin(FeatureSet features, IEnumerable<(string Name, string[] Values)> settings)
    {
        var message = new V1.Model { Features = FeatureMessages.ToMessage(features) };
        foreach (var (name, values) in settings)
        {
            message.Settings.Add(new V1.Setting { Name = name, Values = { values } });
        }

        return message;
    }

    private static (string, string[])[] SettingsOf(V1.Model message) =>
        [.. message.Settings.Select(setting => (setting.Name, setting.Values.ToArray()))];

    private static V1.Legend ToMessage(Legend legend)
    {
        var message = new V1.Legend { CodesAreInvented = legend.CodesAreInvented };
        foreach (var entry in legend.Classes)
        {
            message.Classes.Add(
                new V1.LegendClass
                {
                    Code = entry.Code,
                    Name = entry.Name,
                    Colour = (uint)entry.Colour.Rgb,
                    Rank = (uint)entry.Rank,
                }
            );
        }

        return message;
    }

    private static Legend FromMessage(V1.Legend message)
    {
        LegendClass[] classes =
        [
            .. message.Classes.Select(entry => new LegendClass(
                entry.Code,
                entry.Name,
                Colour.FromRgb((int)entry.Colour)
            )
            {
                Rank = (int)entry.Rank,
            }),
        ];
        bool codesAscend = classes.Zip(classes.Skip(1)).All(pair => pair.First.Code < pair.Second.Code);
        bool codesFitAMap = classes.All(entry => Legend.IsCode(entry.Code));
        if (classes.Length is < 2 or > Legend.MostClasses || !codesAscend || !codesFitAMap)
        {
            throw new ArgumentException("its legend is not valid");
        }

        return new Legend(classes, message.CodesAreInvented);
    }

    private static V1.Smoothing ToMessage(Smoothing smoothing) =>
        new()
        {
            Radius = (uint)smoothing.Radius,
            Guide =
            {
                smoothing.Guide.Select(axis => new V1.Linear { Weights = { axis.Weights }, Constant = axis.Constant }),
            },
        };

    private static Smoothing FromMessage(V1.Smoothing smoothing, int featureCount)
    {
        bool Fits(V1.Linear axis) =>
            axis.Weights.Count == featureCount && double.IsFinite(axis.Weights.Sum() + axis.Constant);

        bool guideFits = smoothing.Guide.Count <= EdgeGuide.MostAxes && smoothing.Guide.All(Fits);
        if (smoothing.Radius is < 1 or > Smoothing.LargestRadius || !guideFits)
        {
            throw new ArgumentException("its smoothing is not valid");
        }

        return new Smoothing(
            (int)smoothing.Radius,
            [.. smoothing.Guide.Select(axis => new GuideAxis([.. axis.Weights], axis.Constant))]
        );
    }

    private static V1.Applicability ToMessage(Applicability area) =>
        new()
        {
            Means = { area.Means },
            Factors = { area.Factors },
            Vectors = { area.Vectors },
            Threshold = area.Threshold,
        };

    private static Applicability FromMessage(V1.Applicability area, int featureCount)
    {
        bool scalingFits = area.Means.Count == featureCount && area.Factors.Count == featureCount;
        if (!scalingFits || area.Vectors.Count == 0 || area.Vectors.Count % featureCount != 0)
        {
            throw new ArgumentException(SamplesMisfit);
        }

        return new Applicability([.. area.Means], [.. area.Factors], [.. area.Vectors], area.Threshold);
    }

    private static ConfidenceCalibration FromMessage(V1.Calibration curve, int classCount)
    {
        bool oddsFit = curve.ClassOdds.Count == 0 || curve.ClassOdds.Count == classCount;
        bool oddsAreValid = curve.ClassOdds.All(odds => odds > 0 && float.IsFinite(odds));
        if (curve.Raw.Count == 0 || curve.Raw.Count != curve.Right.Count || !oddsFit || !oddsAreValid)
        {
            throw new ArgumentException(SamplesMisfit);
        }

        return new ConfidenceCalibration([.. curve.Raw], [.. curve.Right]) { ClassOdds = [.. curve.ClassOdds] };
    }
}
