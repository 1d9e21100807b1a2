using System.Text.Json.Serialization;
using MathNet.Numerics.Statistics;
using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Scoring;

/// <summary>The result of any tool that measures accuracy.</summary>
internal record AssessedResult(AccuracyResult? Accuracy)
{
    [Scalar("Overall accuracy")]
    public double? OverallAccuracy => Accuracy?.OverallAccuracy;

    [Scalar("Kappa")]
    public double? Kappa => Accuracy?.Kappa;

    [Scalar("Overall accuracy: lower end of its 95% interval")]
    public double? OverallAccuracyLow => Accuracy?.Ci95?[0];

    [Scalar("Overall accuracy: upper end of its 95% interval")]
    public double? OverallAccuracyHigh => Accuracy?.Ci95?[1];
}

internal sealed record AccuracyResult(
    double? OverallAccuracy,
    double? Kappa,
    long[][] Matrix,
    ClassAccuracy[] Classes,
    long Samples,
    string Method,
    RepeatsResult? Repeats
)
{
    /// <summary>Low and high; null where the groups are too few to tell.</summary>
    public required double[]? Ci95 { get; init; }

    public required double[]? KappaCi95 { get; init; }

    /// <summary>The number of groups among the test samples.</summary>
    public required int Groups { get; init; }

    /// <summary>It is false if any test sample has helped to make what it tests, and null if that cannot be told.</summary>
    public required bool? Independent { get; init; }

    /// <summary>The samples are designed points, and every figure but the matrix's counts is weighted by their areas.</summary>
    public required bool WeightedByDesign { get; init; }

    [JsonIgnore]
    public string Headline =>
        $"{(Independent == false ? "Not independent: overall" : "Overall")} accuracy {Format.Share(OverallAccuracy, Ci95)}, kappa {Format.Number(Kappa)}"
        + (WeightedByDesign ? ", weighted by area." : ".");

    /// <summary>What a model and its maps remember.</summary>
    public MeasuredAccuracy? InBrief(double? overArea) =>
        OverallAccuracy is double overall
            ? new MeasuredAccuracy(overall, Ci95, Kappa, Independent == true) { OverArea = overArea }
            : null;
}

internal sealed record ClassAccuracy(
    long Code,
    string Name,
    double? ProducersAccuracy,
    double? UsersAccuracy,
    double? OmissionError,
    double? CommissionError,
    double? F1
)
{
    public double[]? ProducersCi95 { get; private init; }

    public double[]? UsersCi95 { get; private init; }

    [JsonPropertyName("f1_ci95")]
    public double[]? F1Ci95 { get; private init; }

    public static ClassAccuracy Of(LegendClass entry, int label, ErrorMatrix matrix, GroupedMatrix intervals)
    {
        double? producers = matrix.ProducersAccuracy(label);
        double? users = matrix.UsersAccuracy(label);
        return new ClassAccuracy(entry.Code, entry.Name, producers, users, 1 - producers, 1 - users, matrix.F1(label))
        {
            ProducersCi95 = intervals.ProducersAccuracy(label)?.ToArray(),
            UsersCi95 = intervals.UsersAccuracy(label)?.ToArray(),
            F1Ci95 = intervals.F1(label)?.ToArray(),
        };
    }
}

/// <summary>How the figures vary between runs with other seeds.</summary>
internal sealed record RepeatsResult(int Count, Spread OverallAccuracy, Spread Kappa, ClassSpread[] Classes)
{
    public static RepeatsResult Of(ErrorMatrix[] runs, IReadOnlyList<LegendClass> classes)
    {
        var overall = Spread.Of(runs.Select(run => run.OverallAccuracy));
        var kappa = Spread.Of(runs.Select(run => run.Kappa));
        var byClass = new ClassSpread[classes.Count];
        for (int label = 0; label < classes.Count; label++)
        {
            var producers = Spread.Of(runs.Select(run => run.ProducersAccuracy(label)));
            var users = Spread.Of(runs.Select(run => run.UsersAccuracy(label)));
            byClass[label] = new ClassSpread(classes[label].Name, producers, users);
        }

        return new RepeatsResult(runs.Length, overall, kappa, byClass);
    }
}

internal sealed record ClassSpread(string Name, Spread ProducersAccuracy, Spread UsersAccuracy);

/// <param name="Sd">The sample standard deviation.</param>
internal sealed record Spread(double? Mean, double? Sd, double[] Values)
{
    /// <param name="figures">A figure is null if its run leaves it undefined.</param>
    public static Spread Of(IEnumerable<double?> figures)
    {
        double[] values = [.. figures.OfType<double>()];
        double? mean = values.Length > 0 ? values.Average() : null;
        double? deviation = values.Length > 1 ? ArrayStatistics.StandardDeviation(values) : null;
        return new Spread(mean, deviation, values);
    }
}
