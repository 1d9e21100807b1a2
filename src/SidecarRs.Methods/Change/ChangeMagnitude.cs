using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Formulas;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Change;

/// <summary>How much a pixel changed. The bands are the earlier image's, then the later one's in the same order.</summary>
public static class ChangeMagnitude
{
    private static readonly Formula Root = Formula.BuiltIn("sqrt(x)");

    /// <summary>
    /// Change vector analysis (Malila 1980): the length of the difference between the two spectra. Each band of each
    /// date is standardised first, so the images need not be matched.
    /// </summary>
    public static Feature OfChangeVector(IReadOnlyList<Feature> bands, Scatter scatter)
    {
        int bandsPerDate = bands.Count / 2;
        double[] scales = Whitening.InverseRoots(scatter.Covariance);
        var differences = Matrix<double>.Build.Dense(bandsPerDate, bands.Count);
        for (int earlier = 0; earlier < bandsPerDate; earlier++)
        {
            int later = earlier + bandsPerDate;
            differences[earlier, earlier] = -scales[earlier];
            differences[earlier, later] = scales[later];
        }

        return Length(bands, scatter.Mean, differences);
    }

    /// <summary>|differences · (x − means)|.</summary>
    internal static FormulaFeature Length(IReadOnlyList<Feature> bands, double[] means, Matrix<double> differences) =>
        new("change magnitude", Root, [SquaredLength(bands, means, differences)]);

    internal static DistanceFeature SquaredLength(
        IReadOnlyList<Feature> bands,
        double[] means,
        Matrix<double> differences
    ) =>
        DistanceFeature.Of(
            "squared change",
            bands,
            means,
            differences.ToRowMajorArray(),
            shift: new double[differences.RowCount]
        );
}
