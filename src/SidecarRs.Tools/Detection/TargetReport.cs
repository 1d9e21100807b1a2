using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Detection;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Detection;

/// <summary>The parts of study E's report that are its own.</summary>
internal static class TargetReport
{
    private const int MostTargets = 12;
    private const int MostVariables = 16;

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

    public static IEnumerable<Block> CurvesByTarget(DetectorTraining trained, DetectorKind[] kinds)
    {
        var byTarget = trained
            .Detectors.Where(one => one.Detector.Target is not null)
            .GroupBy(one => one.Detector.Target!)
            .ToArray();
        if (byTarget.Length < 2)
        {
            yield break;
        }

        yield return new Heading("ROC curves of each target");
        yield return new Paragraph(
            byTarget.Length > MostTargets
                ? $"The first {MostTargets} targets, on the unseen ground."
                : "On the unseen ground."
        );
        yield return new ColourKey([
            .. kinds.Zip(Charts.Distinct, (kind, colour) => new Cell(NameOf(kind), Swatch: colour.ToString())),
        ]);
        foreach (var detectors in byTarget.Take(MostTargets))
        {
            yield return RocReport.Small(
                detectors.Key,
                [.. detectors.Zip(Charts.Distinct, (one, colour) => (one.Row.Method, colour, one.Unseen))]
            );
        }
    }

    public static IEnumerable<Block> ChosenByVariable(DetectorTraining trained, DetectorKind[] kinds)
    {
        var features = trained.Features.Features.Features;
        var chosen = trained
            .Detectors.Select(one => one.Detector)
            .Where(one => one.Target is not null)
            .SelectMany(one => one.Features, (one, feature) => (one.Kind, features[feature].Variable))
            .ToLookup(choice => choice.Variable, choice => choice.Kind);
        string[] variables =
        [
            .. features
                .Select(feature => feature.Variable)
                .Distinct()
                .OrderByDescending(variable => chosen[variable].Count())
                .Take(MostVariables),
        ];
        var counts = kinds.Zip(Charts.Distinct, (kind, colour) =>
            new ChartSeries(
                NameOf(kind),
                colour,
                variables.Select(variable => (double)chosen[variable].Count(one => one == kind))
            )
        );

        yield return new Heading("How often each band or index was chosen");
        yield return new Paragraph("Summed over the dates and the targets, the commonest first.");
        yield return Charts.Bars(variables, "Times chosen", asShares: false, [.. counts]);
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
