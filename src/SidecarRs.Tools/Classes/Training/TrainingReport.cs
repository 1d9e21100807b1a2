using SidecarRs.Tools.Classes.Samples;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Training;

internal static class TrainingReport
{
    public static IEnumerable<Block> Blocks(TrainedClassifier trained) =>
        [
            new Heading("Classifier"),
            .. trained.Findings.Blocks(trained.Plan.Title),
            .. TrustReport.Blocks(trained),
            .. SampleReport.Blocks(trained.Candidates, trained.Selection?.Chosen),
        ];
}
