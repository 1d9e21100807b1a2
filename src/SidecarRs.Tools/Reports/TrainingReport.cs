using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Reports;

internal static class TrainingReport
{
    private const int MostBars = 25;

    public static IEnumerable<Block> Blocks(TrainedModel trained)
    {
        yield return new Heading("Classifier");
        yield return new Paragraph(trained.Model.Classifier is SupportVectorMachine svm
            ? $"{trained.Title}, with C = {trained.Svm!.C:G4}{(trained.Svm.Gamma is { } gamma ? $" and gamma = {gamma:G4}" : "")}; {Phrase.Count(svm.SupportVectorCount, "support vector")}."
            : $"{trained.Title}.");
        if (trained.Tuning.Count > 0)
        {
            yield return new Paragraph("C and gamma were searched in grouped folds of the training samples. These scores chose them and so flatter them; the accuracy above does not.");
            yield return new TableBlock(
                [.. Cell.Numeric("C", "Gamma", "Score in the search")],
                [.. trained.Tuning.Select(trial => new[] { Cell.Number(trial.C, "G4"), Cell.Number(trial.Gamma, "G4"), Cell.Share(trial.Accuracy) })]);
        }

        if (trained.Importance is { } importance)
        {
            yield return new Paragraph($"Out-of-bag error: {Format.Percent(trained.OutOfBag!.Error)}. It tests pixels whose neighbours were trained on, so it is usually lower than the map's true error.");
            yield return new Heading("Feature importance");
            yield return new Paragraph($"The out-of-bag accuracy that a tree loses when a feature is shuffled{(importance.Length > MostBars ? $"; the first {MostBars} features" : "")}.");
            yield return Charts.Bars(
                [.. importance.Take(MostBars).Select(feature => feature.Name)], "Accuracy lost", asShares: false,
                new ChartSeries("Importance", Charts.Blue, [.. importance.Take(MostBars).Select(feature => (double?)feature.Score)]));
        }

        foreach (var block in SampleReport.Blocks(trained.Samples))
        {
            yield return block;
        }
    }
}
