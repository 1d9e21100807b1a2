using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Quantities;

internal static class RegressionReport
{
    private const int MostBars = 25;

    /// <param name="showsPlaces">Off where the errors are drawn on the map already.</param>
    public static IEnumerable<Block> Blocks(TrainedRegressor trained, bool showsPlaces = true)
    {
        List<Block> blocks = [new Heading("Fit")];
        if (trained.Scores.Fit is not { } fit)
        {
            blocks.Add(new Paragraph("Nothing was held out, so the fit was not measured."));
        }
        else
        {
            blocks.AddRange(Fit(fit, trained));
            blocks.AddRange(
                showsPlaces && fit.TestSamples.Grid is { } grid ? ValueMapReport.Errors(fit, grid, null) : []
            );
        }

        blocks.AddRange(Selection(trained));
        blocks.AddRange(Spectra(trained));
        blocks.AddRange(Importance(QuantityTask.ImportanceOf(trained)));
        blocks.Add(new Heading("Model"));
        blocks.Add(
            new Paragraph(
                $"{trained.Plan.Title}, from {Phrase.Count(trained.Samples.Set.Count, "sample")} of '{trained.Samples.Set.QuantityName}'."
            )
        );
        blocks.Add(ModelReport.SettingsOf(trained.Model));
        return blocks;
    }

    private static IEnumerable<Block> Fit(FitAssessment assessment, TrainedRegressor trained)
    {
        var fit = assessment.ToResult();
        string format = Format.AsQuantity(fit.Rmse);
        if (!assessment.Independence.Holds)
        {
            yield return new Paragraph(assessment.Independence.Warning);
        }

        yield return new Figures(
            Figure.Of("R²", fit.R2, fit.R2Ci95, "0.00"),
            Figure.Of("RMSE", fit.Rmse, fit.Ci95, format),
            Figure.Of("within their 90% intervals", fit.Coverage, fit.CoverageCi95)
        );
        yield return new Paragraph(
            $"{fit.Method}: {Phrase.Count(fit.Samples, "sample")} in {Phrase.Count(fit.Groups, "group")}."
        );

        var table = new TableBlock(["", .. Cell.Numeric("This model (95% interval)", "The plain mean")]);
        table.AddRow("R²", Cell.Share(fit.R2, fit.R2Ci95, "0.00"), Cell.Number(fit.Baseline.R2, "0.00"));
        table.AddRow(
            "Root mean square error",
            Cell.Share(fit.Rmse, fit.Ci95, format),
            Cell.Number(fit.Baseline.Rmse, format)
        );
        table.AddRow(
            "Mean absolute error",
            Cell.Share(fit.Mae, fit.MaeCi95, format),
            Cell.Number(fit.Baseline.Mae, format)
        );
        table.AddRow(
            "Bias: predicted less observed",
            Cell.Share(fit.Bias, fit.BiasCi95, format),
            Cell.Number(assessment.OfPlainMean.Bias.Value, format)
        );
        yield return table;

        if (fit.MeanIntervalWidth is double width)
        {
            yield return new Paragraph($"A 90% interval is {Format.Number(width, format)} wide on average.");
        }

        if (trained.Samples.PixelsPerSample is >= 2 and var size)
        {
            yield return new Paragraph(
                $"The figures and intervals are for the means of plots of about {size:N0} pixels. Single pixels may be further off."
            );
        }

        yield return new Heading("Observed against predicted");
        yield return ScatterCharts.Agreement(
            assessment.HeldOut.Predicted,
            assessment.HeldOut.Observed,
            "Predicted without the plot",
            $"Observed {trained.Samples.Set.QuantityName}"
        );
    }

    private static IEnumerable<Block> Selection(TrainedRegressor trained)
    {
        if (trained.Selection is not { } selection)
        {
            return [];
        }

        string[] names = trained.Candidates.Features.Names;
        return
        [
            new Heading("Chosen features"),
            new Paragraph(
                $"{trained.Samples.Features.Count} of {names.Length}: {string.Join(", ", trained.Samples.Features.Names)}."
            ),
            new Paragraph(QuantityTask.DescribeSelection(trained)),
            .. SearchReport.Stability(selection),
        ];
    }

    /// <summary>Draws the spectra of the first date's bands, if they have wavelengths.</summary>
    private static IEnumerable<Block> Spectra(TrainedRegressor trained)
    {
        const int FewestBands = 4;

        var (features, set) = (trained.Candidates.Features, trained.Candidates.Set);
        var withWavelength = features.Features.Index().Where(one => one.Item.Wavelength is not null);
        var bands = withWavelength.DistinctBy(one => one.Item.Wavelength).OrderBy(one => one.Item.Wavelength).ToArray();
        if (bands.Length < FewestBands)
        {
            yield break;
        }

        int[] byValue = [.. Enumerable.Range(0, set.Count).OrderBy(row => set.Values[row])];
        int third = set.Count / 3;
        ChartSeries MeanOf(string name, int[] rows, int colour) =>
            new(
                name,
                Charts.Distinct[colour],
                bands.Select(band => (double)set.Columns[band.Index].Gather(rows).Average())
            );

        var chosen = trained.Selection is not null ? trained.Samples.Features.Features : [];
        double[] marks = [.. chosen.Select(feature => feature.Wavelength).OfType<double>()];
        yield return new Heading("Spectra");
        yield return new Paragraph(
            $"The mean spectra of the plots, by '{trained.Samples.Set.QuantityName}'.{(marks.Length > 0 ? " Dashed lines mark the chosen wavelengths." : "")}"
        );
        var chart = new LineChart([.. bands.Select(band => band.Item.Wavelength!.Value)], "Wavelength (nm)", "Mean")
        {
            Marks = marks,
            HasGaps = true,
        };
        yield return chart.Draw(
            MeanOf("Lowest third", byValue[..third], 1),
            MeanOf("Middle third", byValue[third..^third], 2),
            MeanOf("Highest third", byValue[^third..], 0)
        );
    }

    private static IEnumerable<Block> Importance(ImportanceSums? importance)
    {
        if (importance is null)
        {
            yield break;
        }

        yield return new Heading("Importance");
        yield return new Paragraph(
            "How much the held-out RMSE rises when a feature is shuffled. Features that are alike stand in for each other, so each may seem to matter little."
        );
        FeatureImportance[]?[] charts = [importance.ByFeature(), importance.ByVariable(), importance.ByDate()];
        foreach (var shown in charts.OfType<FeatureImportance[]>().Select(all => all.Take(MostBars).ToArray()))
        {
            var rises = new ChartSeries("Importance", Charts.Blue, shown.Select(one => one.Score));
            yield return Charts.Bars([.. shown.Select(one => one.Name)], "Rise of the RMSE", asShares: false, rises);
        }
    }
}
