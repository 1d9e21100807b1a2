using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Hyperspectral;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Preparation;

internal enum CleaningPreset
{
    [Choice("auto", "Hyperion for 242 bands, otherwise by the image alone")]
    Automatic,

    [Choice("hyperion", "EO-1 Hyperion")]
    Hyperion,

    [Choice("none", "By the image alone")]
    None,
}

internal sealed class CleanHyperspectral()
    : Tool<CleanHyperspectral.Options, CleanHyperspectral.Result>(
        "clean-hyperspectral",
        "Clean a hyperspectral image",
        ToolGroups.Preparation,
        """
        Drops bad bands, repairs dead columns, and removes stripes, smile and the step between two detectors.

        Dead columns, stripes and smile are sought along the image's columns, so clean it before it is rotated onto a map. The report lists what was done to each band.
        """
    )
{
    private const int FewestBands = 10;
    private const int SampledValues = 32_000_000;
    private const int FewestSampledRows = 32;

    // The cleaner holds several copies of a tile.
    private const int PlanesPerBand = 4;

    protected override string[] Keywords => ["Hyperion", "destripe", "bad bands", "smile", "preprocessing"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var reading = plan.Add(1, "Reading");
        var measuring = plan.Add(2);
        var cleaning = plan.Add(2, "Cleaning");

        var file = options.Input[0];
        var image = options.Reading.OpenOne(options.Input, numberedBands: [], job);
        bool isHyperion = IsHyperion(file, image.AllBands.Count, options.Preset);
        var bands = Describe(image, isHyperion);
        double?[] wavelengths = [.. bands.Select(band => band.Wavelength)];

        var sample = SampleRows(image, reading.Begin());
        string?[] known = [.. bands.Select((band, index) => KnownFault(band, index + 1, options, isHyperion))];
        string?[] reasons = BandScreening.ReasonsToDrop(sample, wavelengths, known, options.KeepBands, options.MinSnr);
        int[] kept = BandScreening.KeptBands(reasons);
        if (kept.Length < 2)
        {
            throw file.Fault(
                $"no bands of '{file.Name}' would be left: {Phrase.List(reasons.OfType<string>().Distinct(), most: 4)}; check the image, or tick 'keep-bands'."
            );
        }

        int secondDetector = DetectorLayout.BandsOnFirstDetector(wavelengths);
        var keptSample = sample with { Bands = sample.Bands.Gather(kept) };
        var steps = new CleaningSteps(options.DeadColumns, options.Destripe, options.Smile, options.Join);
        var cleaner = new CubeCleaner(
            keptSample,
            kept,
            wavelengths.Gather(kept),
            kept.Count(band => band < secondDetector),
            steps,
            measuring.Begin()
        );

        float[][] Clean(float[][] values, Window tile)
        {
            var rows = new ColumnSample(FeatureRaster.Copy(values, tile), tile.Width);
            cleaner.Correct(rows);
            return rows.Bands;
        }

        var wholeRows = Tiling.For(image.Grid, striped: true, PlanesPerBand * kept.Length);
        var keptBands = image.BindOwn(image.AllBands.Subset(kept));
        FeatureRaster.Write(
            keptBands,
            Clean,
            bands.Gather(kept),
            image.Acquisition,
            options.Output,
            cleaning.Begin(),
            wholeRows
        );

        var treatments = Treatments(wavelengths, reasons, cleaner);
        string repaired = Phrase.Count(treatments.Sum(band => band.DeadColumns.Length), "dead column");
        job.Log(
            $"{kept.Length} of {bands.Length} bands were kept{(isHyperion ? ", as Hyperion's" : "")}; {repaired} repaired."
        );
        report.Add(() => Blocks(treatments));
        return new Result(kept.Length, [.. kept.Select(band => band + 1)], treatments);
    }

    /// <summary>Refuses an image that is not hyperspectral, or not what the preset says.</summary>
    private static bool IsHyperion(Source file, int bandCount, CleaningPreset preset)
    {
        string found = $"'{file.Name}' has {Phrase.Count(bandCount, "band")}";
        if (preset == CleaningPreset.Hyperion && bandCount != Hyperion.BandCount)
        {
            throw file.Fault($"{found}; give all 242 of Hyperion's.");
        }

        if (bandCount is < FewestBands or > Components.MostInputs)
        {
            throw file.Fault($"{found}; give a hyperspectral image, of {FewestBands} to {Components.MostInputs:N0}.");
        }

        return bandCount == Hyperion.BandCount && preset != CleaningPreset.None;
    }

    private static OutputBand[] Describe(ImageSeries image, bool isHyperion)
    {
        var bands = image.DescribeBands();
        if (!isHyperion)
        {
            return bands;
        }

        return
        [
            .. bands.Select(
                (band, index) => band with { Wavelength = band.Wavelength ?? Hyperion.Wavelength(index + 1) }
            ),
        ];
    }

    /// <summary>A reason to drop the band that needs no look at its pixels.</summary>
    private static string? KnownFault(OutputBand band, int number, Options options, bool isHyperion)
    {
        if (options.Drop.Contains(number))
        {
            return "as asked";
        }

        if (isHyperion && !Hyperion.IsCalibrated(number))
        {
            return "not calibrated";
        }

        return band.IsBad ? "flagged as bad" : null;
    }

    /// <summary>Whole rows, evenly spread over the image.</summary>
    private static ColumnSample SampleRows(ImageSeries image, Job job)
    {
        int width = image.Grid.Width;
        int height = image.Grid.Height;
        long affordable = SampledValues / ((long)width * image.AllBands.Count);
        int rowCount = (int)Math.Min(height, Math.Max(FewestSampledRows, affordable));

        var pixels = new List<(int Column, int Row)>(rowCount * width);
        for (long index = 0; index < rowCount; index++)
        {
            int row = (int)(index * height / rowCount);
            pixels.AddRange(Enumerable.Range(0, width).Select(column => (column, row)));
        }

        return new ColumnSample(image.BindOwn(image.AllBands).At(pixels, job), width);
    }

    private static BandTreatment[] Treatments(double?[] wavelengths, string?[] reasons, CubeCleaner cleaner)
    {
        var treatments = new BandTreatment[reasons.Length];

        // The cleaner counts only the bands that were kept.
        int kept = 0;
        for (int band = 0; band < reasons.Length; band++)
        {
            treatments[band] = new BandTreatment(band + 1, wavelengths[band], reasons[band], [], null, null, null);
            if (reasons[band] is null)
            {
                treatments[band] = treatments[band] with
                {
                    DeadColumns = [.. cleaner.DeadColumnsOf(kept).Select(column => column + 1)],
                    Stripes = cleaner.StripeSizeOf(kept),
                    Smile = cleaner.SmileOf(kept),
                    Gain = cleaner.GainOf(kept),
                };
                kept++;
            }
        }

        return treatments;
    }

    private static IEnumerable<Block> Blocks(BandTreatment[] rows)
    {
        yield return new Heading("Bands");
        yield return new Paragraph(
            "Stripes are the root mean square of what was removed, in the image's units. Smile is the largest shift, in bands, against the middle column. Columns count from 1."
        );

        var table = new TableBlock([
            .. Cell.Numeric("Band", "Wavelength (nm)"),
            "Use",
            "Dead columns",
            .. Cell.Numeric("Stripes", "Smile", "Gain"),
        ]);
        foreach (var row in rows)
        {
            var use = row.Dropped is null
                ? new Cell("kept")
                : new Cell($"dropped: {row.Dropped}", Emphasis: Emphasis.Wrong);
            table.AddRow(
                Cell.Count(row.Band),
                Cell.Number(row.Wavelength, "0.#"),
                use,
                string.Join(", ", row.DeadColumns),
                Cell.Number(row.Stripes, "G3"),
                Cell.Number(row.Smile, "0.00"),
                Cell.Number(row.Gain)
            );
        }

        yield return table;
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter("Image", "With each detector element in one column.", Kind = Kind.Raster)]
        public required Source[] Input { get; init; }

        [Parameter("Preset", "Says which bands are not calibrated.")]
        public CleaningPreset Preset { get; init; }

        [Parameter(
            "Keep doubtful bands",
            "Keeps overlapping, water-absorption and noisy bands. Empty and flagged ones are always dropped."
        )]
        public bool KeepBands { get; init; }

        [Parameter("Repair dead columns", "From the columns and bands beside them.")]
        public bool DeadColumns { get; init; } = true;

        [Parameter("Remove stripes", "Gives each band and column its own gain and offset.")]
        public bool Destripe { get; init; } = true;

        [Parameter("Correct smile", "Resamples each column's spectra to the wavelengths of the middle column.")]
        public bool Smile { get; init; } = true;

        [Parameter(
            "Match the detectors at",
            "The wavelength in nm at which the second detector begins: 930 for Hyperion. Its bands are scaled to continue the first's.",
            Minimum = 100
        )]
        public double? Join { get; init; }

        [Parameter(
            "Bands to drop",
            "Besides those that are found.",
            Kind = Kind.Band,
            Parents = ["input"],
            Advanced = true,
            Minimum = 1
        )]
        public int[] Drop { get; init; } = [];

        [Parameter(
            "Lowest signal-to-noise ratio",
            "The variance that a band shares with its neighbours, over the rest.",
            Advanced = true,
            Minimum = 0
        )]
        public double MinSnr { get; init; } = 1;

        [Include]
        public ReadingOptions Reading { get; init; } = new();

        [Parameter("Cleaned image", "The bands that were kept.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    /// <param name="Dropped">The reason; null for a band that was kept.</param>
    internal sealed record BandTreatment(
        int Band,
        double? Wavelength,
        string? Dropped,
        int[] DeadColumns,
        double? Stripes,
        double? Smile,
        double? Gain
    );

    internal sealed record Result([property: Scalar("Bands kept")] int BandCount, int[] Kept, BandTreatment[] Bands);
}
