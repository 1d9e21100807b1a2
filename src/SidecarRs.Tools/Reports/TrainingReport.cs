using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Tools.Classifying;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Reports;

internal static class TrainingReport
{
    public const int MostBars = 25;

    public static IEnumerable<Block> Blocks(TrainedModel trained)
    {
        var samples = trained.Selection?.Candidates ?? trained.Samples;
        return
        [
            new Heading("Classifier"),
            new Paragraph(Describe(trained)),
            .. Tuning(trained.Tuning),
            .. Forest(trained),
            .. TrustReport.Blocks(trained),
            .. SampleReport.Blocks(samples, trained.Selection?.Chosen),
        ];
    }

    public static TableBlock SettingsOf(IFittedModel model)
    {
        var settings = model.Settings.Where(setting => setting.Values.Length > 0).ToList();
        settings.Add(("features", model.Features.Names));
        var rows = settings.Select(setting => new Cell[] { setting.Name, Phrase.List(setting.Values, most: 40) });
        return new TableBlock(["Setting", "Value"], [.. rows]);
    }

    private static string Describe(TrainedModel trained)
    {
        if (trained.Svm is not { } svm)
        {
            return $"{trained.Title}.";
        }

        string gamma = svm.Gamma is null ? "" : $" and gamma = {svm.Gamma:G4}";
        return $"{trained.Title}, with C = {svm.C:G4}{gamma}; {Phrase.Count(svm.SupportVectors, "support vector")}.";
    }

    private static IEnumerable<Block> Tuning(IReadOnlyList<TuningCandidate> candidates)
    {
        if (candidates.Count == 0)
        {
            yield break;
        }

        yield return new Paragraph(
            "C and gamma were searched in grouped folds of the training samples. These scores chose them and so flatter them; the accuracy above does not."
        );

        var table = new TableBlock([.. Cell.Numeric("C", "Gamma", "Score in the search")]);
        foreach (var candidate in candidates)
        {
            table.AddRow(
                Cell.Number(candidate.C, "G4"),
                Cell.Number(candidate.Gamma, "G4"),
                Cell.Share(candidate.Accuracy)
            );
        }

        yield return table;
    }

    private static IEnumerable<Block> Forest(TrainedModel trained)
    {
        if (trained is not { OutOfBag: { } outOfBag, Importance: { } importance })
        {
            yield break;
        }

        yield return new Paragraph(
            $"Out-of-bag error: {Format.Percent(outOfBag.Error)}. It tests pixels whose neighbours were trained on, so it is usually lower than the map's true error. "
                + "Where its curve is flat, more trees will not help."
        );

        double[] treeCounts = [.. Enumerable.Range(1, outOfBag.Curve.Length)];
        var chart = new LineChart(treeCounts, "Trees", "Out-of-bag error") { AsShares = true };
        yield return chart.Draw(new ChartSeries("Error", Charts.Blue, outOfBag.Curve));

        string shown = importance.Length > MostBars ? $"; the first {MostBars} features" : "";
        yield return new Heading("Feature importance");
        yield return new Paragraph($"The out-of-bag accuracy that a tree loses when a feature is shuffled{shown}.");
        yield return Bars([.. importance.Take(MostBars)]);
        if (trained is { ImportanceByDate: { } byDate, ImportanceByIndex: { } byIndex })
        {
            yield return new Paragraph("Summed by date. A feature of several dates gives each an equal part.");
            yield return Bars(byDate);
            yield return new Paragraph("Summed by band or index.");
            yield return Bars([.. byIndex.Take(MostBars)]);
        }
    }

    public static Chart Bars(FeatureImportance[] importance)
    {
        var scores = new ChartSeries("Importance", Charts.Blue, importance.Select(feature => feature.Score));
        return Charts.Bars([.. importance.Select(feature => feature.Name)], "Accuracy lost", asShares: false, scores);
    }
}
