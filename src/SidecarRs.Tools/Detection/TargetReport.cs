using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Detection;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Detection;

/// <summary>The parts of study E's report that are its own.</summary>
internal static class TargetReport
{
    public static IEnumerable<Block> Curves(DetectorTraining trained, DetectorKind[] kinds)
    {
        (string, Colour, Roc)[] CurvesOf(Func<TestedDetector, Roc> side) =>
            [.. kinds.Zip(Charts.Distinct, (kind, colour) => (NameOf(kind), colour, side(trained.FinalOf(kind))))];

        return
        [
            .. RocReport.Blocks("ROC curves on the unseen ground", CurvesOf(one => one.Unseen)),
            new Heading("ROC curves on the training ground"),
            RocReport.OnEvenAxis(CurvesOf(one => one.Training)),
        ];
    }

    public static IEnumerable<Block> ChosenByDate(DetectorTraining trained, DetectorKind[] kinds, DetectorKind kept)
    {
        var features = trained.Features.Features;
        TrainedDetector[] perTarget =
        [
            .. trained.Detectors.Select(one => one.Detector).Where(one => one.Target is not null),
        ];
        IEnumerable<string> ChosenOn(int step, TrainedDetector detector) =>
            detector
                .Features.Select(index => features.Features[index])
                .Where(one => one.Steps.Contains(step))
                .Select(one => one.Variable);

        var ofKept = Array.FindAll(perTarget, one => one.Kind == kept);
        var names = new TableBlock(["Date", .. ofKept.Select(one => new Cell(one.Target!))]);
        var counts = new TableBlock(["Date", .. Cell.Numeric([.. kinds.Select(NameOf)])]);
        foreach (var (step, time) in features.Times.Index())
        {
            string date = time.Date is null && features.Times.Count == 1 ? "The only one" : time.Label;
            int CountFor(DetectorKind kind) =>
                perTarget.Where(one => one.Kind == kind).Sum(one => ChosenOn(step, one).Count());

            names.AddRow([date, .. ofKept.Select(one => new Cell(string.Join(", ", ChosenOn(step, one))))]);
            counts.AddRow([date, .. kinds.Select(kind => Cell.Count(CountFor(kind)))]);
        }

        return
        [
            new Heading("Chosen features by date"),
            new Paragraph($"Of {Phrase.Count(features.Count, "feature")}, {NameOf(kept)} kept these for each target."),
            names,
            new Paragraph("How many each detector kept, summed over the targets."),
            counts,
        ];
    }

    public static IEnumerable<Block> Mask(string rule, long kept, long leftOut)
    {
        yield return new Heading("Mask");
        yield return new Code(rule);
        yield return new Paragraph(
            $"{Phrase.Count(kept, "pixel")} meet the rule, {Format.Percent(kept / (double)(kept + leftOut))} of those with data. Only they are the background, and only they have scores."
        );
    }

    private static string NameOf(DetectorKind kind) => kind.Choice().Value.ToUpperInvariant();
}
