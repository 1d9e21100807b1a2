using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Accuracy;

namespace SidecarRs.Tools.Classes.Assessing;

/// <param name="UsersCi95">Half the width of the paper's interval.</param>
/// <param name="UsersInterval">Low and high of the interval that also holds near 100%.</param>
internal sealed record WeightedClass(
    long Code,
    string Name,
    double? UsersAccuracy,
    double? UsersCi95,
    double? ProducersAccuracy,
    double? ProducersCi95,
    double[]? UsersInterval,
    double[]? ProducersInterval
);

/// <summary>A map's accuracies, with each point counted by the area that it stands for.</summary>
/// <param name="Bounds">If points were skipped, this is the overall accuracy if all of them are wrong, and if all are right.</param>
internal sealed record WeightedAccuracy(
    double? OverallAccuracy,
    double? Ci95,
    double QuantityDisagreement,
    double AllocationDisagreement,
    WeightedClass[] Classes,
    double[]? Interval,
    double[]? Bounds
)
{
    /// <summary>Gives null if the estimate has no values.</summary>
    public static WeightedAccuracy? Of(AreaEstimate? estimate, IReadOnlyList<LegendClass> classes)
    {
        if (estimate is not { HasValues: true })
        {
            return null;
        }

        var byClass = new List<WeightedClass>();
        foreach (var (label, entry) in classes.Index())
        {
            var users = estimate.UsersAccuracy(label);
            var producers = estimate.ProducersAccuracy(label);
            byClass.Add(
                new WeightedClass(
                    entry.Code,
                    entry.Name,
                    users.Value,
                    users.Margin,
                    producers.Value,
                    producers.Margin,
                    users.Interval?.ToArray(),
                    producers.Interval?.ToArray()
                )
            );
        }

        var overall = estimate.OverallAccuracy;
        return new WeightedAccuracy(
            overall.Value,
            overall.Margin,
            estimate.QuantityDisagreement,
            estimate.AllocationDisagreement,
            [.. byClass],
            overall.Interval?.ToArray(),
            overall.Bounds?.ToArray()
        );
    }
}
