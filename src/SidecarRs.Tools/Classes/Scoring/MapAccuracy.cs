using System.Text.Json.Serialization;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Scoring;

/// <param name="MappedShare">This share of the map shows the class. It is null for designed points.</param>
/// <param name="UsersAccuracy">This is null if the tests say nothing of the class.</param>
internal sealed record MapClassAccuracy(long Code, string Name, double? MappedShare, double? UsersAccuracy);

/// <summary>A model's accuracy over the whole area of its map, as opposed to that on its samples.</summary>
/// <param name="Interval">This is null if the groups are too few.</param>
/// <param name="Basis">This is "design" if designed points gave the weights, and "class shares" if they were estimated.</param>
/// <param name="UntestedShare">This share of the map shows classes of which the tests say nothing. The estimate leaves it out.</param>
internal sealed record MapAccuracy(
    double OverallAccuracy,
    double[]? Interval,
    MapClassAccuracy[] Classes,
    string Basis,
    double UntestedShare
)
{
    private const string ByDesign = "design";

    /// <summary>It is empty for designed points, whose figures are all for the area.</summary>
    [JsonIgnore]
    public string Summary
    {
        get
        {
            const double Negligible = 0.005;

            string untested =
                UntestedShare < Negligible
                    ? ""
                    : $" That leaves out {UntestedShare:0%} of the map, whose classes were not tested.";
            return Basis == ByDesign
                ? ""
                : $"Over the map's whole area, the accuracy is estimated at {Format.Share(OverallAccuracy, Interval)}.{untested}";
        }
    }

    /// <summary>Designed points are weighted already.</summary>
    public static MapAccuracy? OfDesign(Assessment tests)
    {
        var result = tests.ToResult();
        var classes = result.Classes.Select(one => new MapClassAccuracy(one.Code, one.Name, null, one.UsersAccuracy));
        return result.OverallAccuracy is double overall
            ? new MapAccuracy(overall, result.Ci95, [.. classes], ByDesign, UntestedShare: 0)
            : null;
    }

    /// <summary>Weighs each class's user's accuracy by its share of the map. It gives null if no class on the map was tested.</summary>
    /// <param name="meanConfidence">
    /// This gives the mean calibrated confidence of a class on the map, if that is known. It is the better estimate of the user's
    /// accuracy, because it also knows how hard the map's own pixels are.
    /// </param>
    public static MapAccuracy? OfShares(Assessment assessment, double[] mappedShares, Func<int, double?> meanConfidence)
    {
        (int Group, int Mapped, int Reference)[] tests =
        [
            .. assessment
                .Runs.SelectMany(run => assessment.Groups.Zip(run, assessment.Reference))
                .Where(test => test.Second >= 0),
        ];
        var weighted = tests.Zip(MapWeights.Of(tests, mappedShares), (test, weight) =>
            (test.Group, test.Mapped, Tally: new Tally(test.Mapped == test.Reference ? weight : 0, weight))
        );

        // Only the errors of other classes reach a class that has no test sample, so nothing is known of it.
        var ofTested = weighted.Where(test => assessment.Matrix.Reference(test.Mapped) > 0).ToArray();
        var byClass = ofTested.ToLookup(test => test.Mapped, test => test.Tally);
        var classes = new List<MapClassAccuracy>();
        foreach (var (label, entry) in assessment.Classes.Index())
        {
            var (hits, total) = Sum(byClass[label]);
            bool isTested = assessment.Matrix.Reference(label) > 0;
            double? users = isTested ? meanConfidence(label) ?? (total > 0 ? hits / total : null) : null;
            classes.Add(new MapClassAccuracy(entry.Code, entry.Name, mappedShares[label], users));
        }

        double testedShare = classes.Sum(one => one.UsersAccuracy is null ? 0 : one.MappedShare!.Value);
        if (testedShare == 0)
        {
            return null;
        }

        double overall = classes.Sum(one => one.MappedShare * one.UsersAccuracy)!.Value / testedShare;
        var byGroups = GroupedShare.Of(ofTested.GroupBy(test => test.Group, test => test.Tally).Select(Sum));
        var interval = GroupedMatrix.Widened(byGroups, assessment.FoldCount)?.Including(overall);
        return new MapAccuracy(
            overall,
            interval?.ToArray(),
            [.. classes],
            "class shares",
            Math.Max(0, 1 - testedShare)
        );
    }

    public IEnumerable<Block> Blocks(bool testsAreTooNear)
    {
        if (Basis == ByDesign)
        {
            yield break;
        }

        yield return new Heading("Estimated accuracy over the map's area");
        yield return new Figures(Figure.Of("Estimated accuracy of the whole map", OverallAccuracy, Interval));
        yield return new Paragraph(
            "The other figures count samples. Here each class counts by its share of the map instead. "
                + (testsAreTooNear ? "The samples lie close together, so this estimate is likely too high. " : "")
                + "It assumes that the samples of each class are typical of it, and that the image has no class without samples. For a figure to publish, draw points with 'design-sample'."
        );

        var table = new TableBlock(["Class", .. Cell.Numeric("Share of the map", "Estimated user's accuracy")]);
        foreach (var one in Classes)
        {
            table.AddRow(one.Name, Cell.Share(one.MappedShare), Cell.Share(one.UsersAccuracy));
        }

        yield return table;
    }

    private static Tally Sum(IEnumerable<Tally> tallies) =>
        tallies.Aggregate(default(Tally), (sum, one) => new Tally(sum.Hits + one.Hits, sum.Total + one.Total));
}
