using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Accuracy;

namespace SidecarRs.Tools.Learning;

/// <param name="Method">How the matrix came about, in whole sentences.</param>
internal sealed record Assessment(ErrorMatrix Matrix, IReadOnlyList<LegendClass> Classes, string Method)
{
    public string Summary => $"Overall accuracy {Reports.Format.Percent(Matrix.OverallAccuracy)}, kappa {Reports.Format.Number(Matrix.Kappa)}. {Method}";

    /// <param name="mapped">Labels of the map's legend; negative ones are left out.</param>
    /// <param name="reference">Labels of the reference's legend.</param>
    public static Assessment Of(int[] mapped, int[] reference, LegendUnion classes, string method) =>
        new(ErrorMatrix.Of(mapped, classes.OfReference.Gather(reference), classes.Classes.Count), classes.Classes, method);

    public AccuracyResult ToResult() => new(
        Matrix.OverallAccuracy,
        Matrix.Kappa,
        Matrix.Counts,
        [.. Classes.Select((entry, label) => new ClassAccuracy(
            entry.Code, entry.Name, Matrix.ProducersAccuracy(label), Matrix.UsersAccuracy(label), 1 - Matrix.ProducersAccuracy(label), 1 - Matrix.UsersAccuracy(label), Matrix.F1(label)))],
        Matrix.Total,
        Method);
}

internal sealed record AccuracyResult(double? OverallAccuracy, double? Kappa, long[][] Matrix, ClassAccuracy[] Classes, long Samples, string Method);

internal sealed record ClassAccuracy(long Code, string Name, double? ProducersAccuracy, double? UsersAccuracy, double? OmissionError, double? CommissionError, double? F1);

/// <summary>The result of any tool that measures accuracy.</summary>
internal record AssessedResult(AccuracyResult? Accuracy)
{
    [Scalar("Overall accuracy")]
    public double? OverallAccuracy => Accuracy?.OverallAccuracy;

    [Scalar("Kappa")]
    public double? Kappa => Accuracy?.Kappa;
}
