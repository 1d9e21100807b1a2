using SidecarRs.Methods.Classifiers.Linear;
using SidecarRs.Methods.Regression;

namespace SidecarRs.Tools.Models.Formats;

internal sealed class LinearClassifierFormat() : ModelFormat<int, LinearClassifier>(firstVersion: 2)
{
    protected override void Store(LinearClassifier fitted, V1.Model message) =>
        message.Linear = new()
        {
            Centre = { fitted.Centre },
            Weights = { fitted.Weights },
            Biases = { fitted.Biases },
        };

    protected override LinearClassifier? TryRead(V1.Model message, int featureCount, int classCount) =>
        message.Linear is { } stored ? new([.. stored.Centre], [.. stored.Weights], [.. stored.Biases]) : null;
}

internal sealed class LinearRegressorFormat() : ModelFormat<float, LinearRegressor>(firstVersion: 2)
{
    protected override void Store(LinearRegressor fitted, V1.Model message) =>
        message.Regression.Linear = new()
        {
            Centre = { fitted.Centre },
            Weights = { fitted.Weights },
            Biases = { fitted.Intercept },
        };

    protected override LinearRegressor? TryRead(V1.Model message, int featureCount, int classCount) =>
        message.Regression.Linear switch
        {
            null => null,
            { Biases: [var intercept] } stored => new([.. stored.Centre], [.. stored.Weights], intercept),
            _ => throw new ArgumentException("its regressor is malformed"),
        };
}
