using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Regression;

namespace SidecarRs.Tools.Models;

/// <summary>Models of a quantity to and from their message. The regressors' constructors check what is loaded.</summary>
internal static class ValueModelMessages
{
    public static V1.Model ToMessage(ValueModel model)
    {
        var (name, lowest, highest, low, high) = model.Quantity;
        var regression = new V1.Regression
        {
            Name = name,
            Lowest = lowest,
            Highest = highest,
            Low = low,
            High = high,
        };
        if (model.Interval is var (from, to, atFrom, atTo))
        {
            regression.Interval = new()
            {
                From = from,
                To = to,
                HalfWidthAtFrom = atFrom,
                HalfWidthAtTo = atTo,
            };
        }

        Store(model.Regressor, regression);
        var message = ModelMessages.Begin(model);
        message.Regression = regression;
        return message;
    }

    public static ValueModel FromMessage(V1.Model message)
    {
        var features = FeatureMessages.FromMessage(message.Features ?? new());
        var stored = message.Regression;
        var regressor = Load(stored, features.Count);
        int[] featureCounts = [regressor.FeatureCount, message.Minima.Count, message.Maxima.Count];
        if (featureCounts.Any(count => count != features.Count))
        {
            throw new ArgumentException("its regressor does not fit its features");
        }

        var quantity = new MeasuredQuantity(stored.Name, stored.Lowest, stored.Highest, stored.Low, stored.High);
        var settings = ModelMessages.SettingsOf(message);
        return new ValueModel(features, regressor, quantity, [.. message.Minima], [.. message.Maxima], settings)
        {
            Interval = stored.Interval is { } one
                ? new(one.From, one.To, one.HalfWidthAtFrom, one.HalfWidthAtTo)
                : null,
            PixelMetres = message.PixelMetres > 0 ? message.PixelMetres : null,
            Applicability = new(ModelMessages.FromMessage(message.Applicability ?? new(), features.Count)),
        };
    }

    private static void Store(Regressor regressor, V1.Regression message)
    {
        switch (regressor)
        {
            case TreeSum sum:
                message.Trees = new()
                {
                    Trees = { sum.Trees.Select(ClassifierMessages.ToMessage) },
                    Divisor = sum.Divisor,
                };
                break;
            case KernelSum sum:
                message.Svr = ClassifierMessages.ToMessage(sum.Kernel, sum.Means, sum.Factors, [sum.Support]);
                message.Svr.Biases.Add(sum.Bias);
                break;
            case LinearRegressor line:
                message.Linear = new()
                {
                    Centre = { line.Centre },
                    Weights = { line.Weights },
                    Biases = { line.Intercept },
                };
                break;
        }
    }

    private static Regressor Load(V1.Regression message, int featureCount) =>
        message switch
        {
            { Trees: { } sum } => new TreeSum(
                featureCount,
                [.. sum.Trees.Select(ClassifierMessages.FromMessage)],
                sum.Divisor
            ),
            { Svr: { Classes: [var support], Biases: [var bias] } svr } => new KernelSum(
                ClassifierMessages.KernelOf(svr),
                [.. svr.Means],
                [.. svr.Factors],
                new ClassSupport([.. support.Vectors], [.. support.Coefficients]),
                bias
            ),
            { Linear: { Biases: [var intercept] } line } => new LinearRegressor(
                [.. line.Centre],
                [.. line.Weights],
                intercept
            ),
            { RegressorCase: V1.Regression.RegressorOneofCase.None } => throw new NotSupportedException(),
            _ => throw new ArgumentException("its regressor is malformed"),
        };
}
