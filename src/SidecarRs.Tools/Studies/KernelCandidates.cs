using SidecarRs.Methods.Features;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Studies;

/// <param name="MeanDivergence">This is the mean transformed divergence of all pairs of classes.</param>
internal sealed record CandidateRow(
    string Name,
    int FeatureCount,
    double MeanDivergence,
    double LowestJeffriesMatusita,
    double? OverallAccuracy,
    double[]? Ci95
);

/// <summary>Tests study D's other candidates beside the bands: NDVI, RVI and the leading principal components.</summary>
internal sealed class KernelCandidates
{
    private const int ComponentCount = 3;

    private readonly StudyTable table;

    public KernelCandidates(
        StudyFeatures features,
        SampleOptions samples,
        ValidationOptions validation,
        SpatialPlan spatial,
        ClassifierOptions classifier,
        Job job
    )
    {
        var sets = SetsOf(features).Select(set => (set.Name, features.Images.BindOwn(set.Features)));

        // The study has said what there is to say of the samples.
        var data = samples.Load([.. sets], validation, job.Silent());
        var methods = data.Select(set => new ComparedMethod(
            set.Name,
            set with
            {
                Data = set.Data with { Spatial = spatial },
            },
            classifier
        ));
        table = new StudyTable([.. methods], job.ProgressOnly());
        Rows = [.. table.Measured.Select(one => RowOf(one, job.Silent()))];
    }

    public CandidateRow[] Rows { get; }

    public IEnumerable<Block> Blocks()
    {
        yield return new Heading("Other candidates");
        yield return new Paragraph(
            $"The accuracy is that of the best classifier ({table.Best.Method.Classifier.Title}), on the samples that have every candidate. A further feature never lowers the divergence, but it may lower the accuracy."
        );
        var rows = Rows.Select(row =>
            (Cell[])
                [
                    row.Name,
                    Cell.Count(row.FeatureCount),
                    Cell.Number(row.MeanDivergence),
                    Cell.Number(row.LowestJeffriesMatusita),
                    Cell.Share(row.OverallAccuracy, row.Ci95),
                ]
        );
        yield return new TableBlock(
            [
                "Features",
                .. Cell.Numeric(
                    "Number",
                    "Mean transformed divergence",
                    "Lowest Jeffries-Matusita",
                    "Overall accuracy"
                ),
            ],
            [.. rows]
        );
        foreach (var block in table.Differences.Blocks("overall accuracy", heading: null))
        {
            yield return block;
        }
    }

    private static IEnumerable<(string Name, FeatureSet Features)> SetsOf(StudyFeatures features)
    {
        yield return ("All bands", features.Bands);
        var indices = features.Available(StudyFeatures.IndicesCalled("NDVI SR"));
        SpectralIndex[][] added =
            indices.Length == 2
                ?
                [
                    [indices[0]],
                    [indices[1]],
                    indices,
                ]
                : [];
        foreach (var some in added)
        {
            string names = string.Join(" and ", some.Select(index => index.Name == "SR" ? "RVI" : index.Name));
            yield return ($"Bands with {names}", features.Build(StudyFeatures.WithBands with { Indices = some }));
        }

        // As many components as bands would only be the bands again.
        int count = Math.Min(ComponentCount, features.Bands.Count - 1);
        if (count > 0)
        {
            yield return (
                $"First {Phrase.Count(count, "principal component")}",
                features.Build(StudyFeatures.WithBands with { WithBands = false, ComponentCount = count })
            );
        }
    }

    private CandidateRow RowOf(AssessedMethod measured, Job job)
    {
        var pairs = Separability.Pairs(
            ClassGaussians.Fit(Moments.PerClass(measured.Method.Data.Samples.Set, job), job),
            job
        );
        var row = table.RowOf(measured);
        return new CandidateRow(
            row.Name,
            row.FeatureCount,
            pairs.Average(pair => pair.TransformedDivergence),
            pairs.Min(pair => pair.JeffriesMatusita),
            row.OverallAccuracy,
            row.Accuracy.Ci95
        );
    }
}
