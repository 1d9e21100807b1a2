using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Learners;

[Position(1)]
internal sealed record RandomForest() : ClassifierKind("rf", "Random forest")
{
    public const int TreesInASearch = 20;

    public override Reference Source => Reference.RandomForest;

    public override ITrainer<int> CreateTrainer(SettingsSet settings, int seed)
    {
        var trees = settings.Get<TreeSettings>();
        return new ForestTrainer(trees.Trees, seed, trees.SplitFeatures, settings.Get<ForestSettings>().Balance);
    }

    public override ITrainer<int> CreateQuickTrainer(SettingsSet settings, int seed) =>
        CreateTrainer(TreeSettings.AtMost(TreesInASearch, settings), seed);

    public override string[] ParametersUsed(SettingsSet settings) => ["trees", "split-features", "balance"];

    public override LearnerFindings Inspect(SettingsSet settings, Training<int> training, FeatureSet features, Job job)
    {
        var outOfBag = ((ForestTraining)training).MeasureOutOfBag(job);
        return new ForestFindings(outOfBag, new ImportanceSums(features, outOfBag.Importance))
        {
            Importance = outOfBag.Importance,
        };
    }
}

[Position(2)]
internal sealed record ForestSettings : ClassifierSettings
{
    [Parameter(
        "Forest: balance the classes",
        "Every tree sees each class equally often. A rare class is missed less, and mapped wrongly more.",
        Advanced = true
    )]
    public bool Balance { get; init; }
}

/// <summary>A forest's out-of-bag error, and the importance of its features.</summary>
internal sealed record ForestFindings(OutOfBag OutOfBag, ImportanceSums Sums) : LearnerFindings
{
    public const int MostBars = 25;

    public static Chart Bars(FeatureImportance[] importance)
    {
        var scores = new ChartSeries("Importance", Charts.Blue, importance.Select(feature => feature.Score));
        return Charts.Bars([.. importance.Select(feature => feature.Name)], "Accuracy lost", asShares: false, scores);
    }

    public override IEnumerable<Block> Blocks(string title)
    {
        yield return new Paragraph($"{title}.");
        yield return new Paragraph(
            $"Out-of-bag error: {Format.Percent(OutOfBag.Error)}. It tests pixels whose neighbours were trained on, so it is usually lower than the map's true error. "
                + "Where its curve is flat, more trees will not help."
        );
        double[] treeCounts = [.. Enumerable.Range(1, OutOfBag.Curve.Length)];
        var chart = new LineChart(treeCounts, "Trees", "Out-of-bag error") { AsShares = true };
        yield return chart.Draw(new ChartSeries("Error", Charts.Blue, OutOfBag.Curve));

        var byFeature = Sums.ByFeature();
        string shown = byFeature.Length > MostBars ? $"; the first {MostBars} features" : "";
        yield return new Heading("Feature importance");
        yield return new Paragraph($"The out-of-bag accuracy that a tree loses when a feature is shuffled{shown}.");
        yield return Bars([.. byFeature.Take(MostBars)]);
        if (Sums.ByDate() is { } byDate && Sums.ByVariable() is { } byIndex)
        {
            yield return new Paragraph("Summed by date. A feature of several dates gives each an equal part.");
            yield return Bars(byDate);
            yield return new Paragraph("Summed by band or index.");
            yield return Bars([.. byIndex.Take(MostBars)]);
        }
    }
}
