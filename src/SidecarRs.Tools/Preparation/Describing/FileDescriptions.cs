using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Kinds;
using SidecarRs.Geo.Spectra;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Inputs.FeatureSets;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Preparation.Describing;

/// <summary>Describes what is no image: tables, spectra, models and feature sets.</summary>
internal static class FileDescriptions
{
    /// <summary>Describes a file that is no image. It gives null for a source of no known kind.</summary>
    public static Description? Of(Source source, BandHints hints, FillChoice fill, Job job, Report report)
    {
        bool isFile = source.IsPlainPath && File.Exists(source.Path);
        if (isFile && ModelFile.IsOne(source))
        {
            return OfModel(source, job, report);
        }

        if (isFile && FeatureSetFile.IsOne(source))
        {
            return OfFeatures("feature set", FeatureSetFile.Read(source), job, report);
        }

        if (InputKinds.IsSpectra(source, job))
        {
            return OfSpectra(SpectralLibrary.Read(source, job), report);
        }

        return InputKinds.IsTable(source) ? OfTable(Table.Read(source, job), hints, fill, job, report) : null;
    }

    private static Description OfModel(Source source, Job job, Report report)
    {
        var kind = ModelFile.KindOf(source);
        if (kind == ModelKind.Detector)
        {
            return OfFeatures("detector", ModelFile.ReadDetector(source).Score, job, report);
        }

        if (kind == ModelKind.Regressor)
        {
            var regressor = ModelFile.ReadRegressor(source);
            var described = OfFeatures("regressor", regressor.Features, job, report);
            report.Add(() =>
                [new Heading($"Training on '{regressor.Quantity!.Name}'"), ModelReport.SettingsOf(regressor)]
            );
            return described;
        }

        var model = ModelFile.ReadClassifier(source);
        var description = OfFeatures("model", model.Features, job, report);
        report.Add(() =>
            [
                new Heading("Classes"),
                ImageDescription.LegendTable(model.Legend),
                new Heading("Training"),
                ModelReport.SettingsOf(model),
            ]
        );
        return description with { Classes = model.Legend.Names };
    }

    private static Description OfFeatures(string kind, FeatureSet features, Job job, Report report)
    {
        if (EarlierFormats.IsFirst(features.Reading))
        {
            job.Assume(EarlierFormats.FirstDescription);
        }

        var given = features.Reading.Given ?? Scaling.None;
        if (given != Scaling.None)
        {
            job.Assume(
                $"The values of its images were taken {given}, and so are those of other images that do not tell their own scale."
            );
        }

        var needed = features with
        {
            Features = [.. features.Graph().OfType<BandFeature>().DistinctBy(band => band.Band)],
        };
        var bands = DescribedBand
            .AllOf(needed, ReadingOptions.NoHints, job)
            .Select(band => band with { Scale = given.Scale, Offset = given.Offset });
        report.Add(() => [new Heading("Features"), new Paragraph(Phrase.List(features.Names, most: 200))]);
        string title =
            $"A {kind} of {Phrase.Count(features.Count, "feature")}, which needs {Phrase.Count(needed.Count, "band")}";
        return new Description(kind, title, [.. bands]) { Features = features.Names };
    }

    private static Description OfSpectra(SpectralLibrary library, Report report)
    {
        int count = library.Spectra[0].Values.Length;
        DescribedBand BandAt(int row) =>
            new($"band {row + 1}", Role: null, library.Wavelengths?[row], Scale: 1, Offset: 0, Date: null);

        report.Add(() => [new Heading("Spectra"), ChartOf(library)]);
        string title =
            $"{Phrase.Count(library.Spectra.Length, "spectrum", "spectra")} of {Phrase.Count(count, "value")}";
        return new Description("spectra", title, [.. Enumerable.Range(0, count).Select(BandAt)])
        {
            Rows = library.Spectra.Length,
            Features = [.. library.Spectra.Select(spectrum => spectrum.Name)],
        };
    }

    private static Chart ChartOf(SpectralLibrary library)
    {
        double[] places = library.Wavelengths ?? [.. library.Spectra[0].Values.Select((_, row) => row + 1.0)];
        int[] rising =
        [
            .. Enumerable
                .Range(0, places.Length)
                .Where(row => double.IsFinite(places[row]))
                .OrderBy(row => places[row]),
        ];
        var shown = library.Spectra.Spread(Histograms.MostSeries);
        var colours = Histograms.Colours(shown.Length);
        var chart = new LineChart(
            places.Gather(rising),
            library.Wavelengths is null ? "Band" : "Wavelength (nm)",
            "Value"
        )
        {
            HasGaps = true,
        };
        return chart.Draw([
            .. shown.Zip(colours, (spectrum, colour) =>
                new ChartSeries(spectrum.Name, colour, spectrum.Values.Gather(rising))
            ),
        ]);
    }

    private static Description OfTable(Table table, BandHints hints, FillChoice fill, Job job, Report report)
    {
        report.Add(() => [new Heading("Columns"), ColumnsOf(table)]);
        string title =
            $"A table of {Phrase.Count(table.Rows.Count, "row")} and {Phrase.Count(table.Columns.Length, "column")}";
        var description = new Description("table", title, Bands: []) { Rows = table.Rows.Count };
        if (!TableFeatures.HasMeasurements(table))
        {
            job.Assume(
                "No column holds measurements, so it can serve as samples for an image, but not as a table to learn from."
            );
            return description;
        }

        var columns = TableFeatures.Open(table, patterns: [], attributes: [], fill, job);
        Feature[] charted = columns.AllBands.Features.ToArray().Spread(Histograms.MostSeries);
        report.Add(part =>
            Histograms.Blocks(
                [.. charted.Select(column => column.Name).Zip(columns.Survey(charted, part))],
                columns.AllBands.Count
            )
        );
        return description with { Bands = DescribedBand.AllOf(columns.AllBands, hints, job) };
    }

    private static TableBlock ColumnsOf(Table table)
    {
        const int Examples = 4;

        var block = new TableBlock(["Column", .. Cell.Numeric("Different values", "Empty"), "Such as"]);
        foreach (var (column, name) in table.Columns.Index())
        {
            string[] filled = [.. table.Rows.Select(row => row[column]).Where(cell => !Table.IsBlank(cell))];
            string[] different = [.. filled.Distinct()];
            var examples = different.Take(Examples).Select(cell => cell.Length > 40 ? cell[..40] + "…" : cell);
            block.AddRow(
                name,
                Cell.Count(different.Length),
                Cell.Count(table.Rows.Count - filled.Length),
                string.Join(", ", examples)
            );
        }

        return block;
    }
}
