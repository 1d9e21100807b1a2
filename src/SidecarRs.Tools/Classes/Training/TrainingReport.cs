using SidecarRs.Tools.Classes.Samples;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Mapping;

namespace SidecarRs.Tools.Classes.Training;

internal static class TrainingReport
{
    public static IEnumerable<Block> Blocks(TrainedClassifier trained) =>
        [
            .. trained.Scores.ForTheMap?.Blocks(trained.TestsAreTooNear) ?? [],
            .. trained.UnlikeShare is double unlike
                ? [new Paragraph(UnlikeShare.Describe(unlike))]
                : Array.Empty<Block>(),
            new Heading("Classifier"),
            .. trained.Findings.Blocks(trained.Plan.Title),
            .. TrustReport.Blocks(trained),
            .. SampleReport.Blocks(trained.Candidates, trained.Selection?.Chosen),
        ];
}
