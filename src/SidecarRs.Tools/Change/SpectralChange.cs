using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Change;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Spectra;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Change;

internal enum ChangeMethod
{
    [Choice("irmad", "Iteratively reweighted multivariate alteration detection")]
    Alteration,

    [Choice("cva", "Change vector analysis on standardised bands")]
    Vector,

    [Choice("sgd", "Spectral gradient difference")]
    Gradient,
}

internal sealed class SpectralChange()
    : Tool<SpectralChange.Options, SpectralChange.Result>(
        "spectral-change",
        "Spectral change",
        ToolGroups.Change,
        """
        Maps how much each pixel changed between two images, without any samples, and separates changed from unchanged.

        The automatic threshold always splits the pixels in two, even if nothing changed, so look at the magnitude too. Mask clouds first: they are the largest change of all.
        """
    )
{
    private const int ChartedBins = 128;
    private const int MostFittedValues = 6_000_000;

    // Between equal images, rounding alone must not be split into changed and unchanged. The limit is in standard deviations.
    private const double Rounding = 0.1;

    protected override string[] Keywords => ["change detection", "IR-MAD", "CVA", "unsupervised", "difference"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var comparing = plan.Add(5, "Comparing the images");
        var measuring = plan.Add(3, "Measuring change");
        var counting = plan.Add(1, "Thresholding");
        var thresholding = plan.Add(1, "Thresholding");

        var (before, after) = OpenImages(options, job);
        var pair = ImagePair.Of(
            before.Within(options.Mask, options.Extent, job),
            after,
            options.Bands,
            options.AfterBands,
            job
        );
        var (magnitude, alteration) = Fit(pair, options, comparing.Begin());
        string cited = options.Method == ChangeMethod.Alteration ? $" ({Reference.Alteration})" : "";
        job.Describe(
            $"The change from '{report.SubjectOf("before")}' to '{report.SubjectOf("after")}' was measured by {Phrase.InSentence(options.Method.Choice().Label)}{cited}."
        );
        var bound = pair.Images.BindOwn(pair.Before with { Features = [magnitude] });
        FeatureRaster.Write(bound, options.Output, measuring.Begin(), ["change magnitude"], stretch: values =>
            (values[0.02], values[0.995])
        );

        var written = ImageSeries.OpenAsTagged(options.Output.AsSource(), job);
        var histogram = MagnitudeHistogram.Of(written, counting.Begin())
            ?? throw new InputException(
                "before",
                "the change is too large to count as data; check the two images' scale and nodata values."
            );
        double lowest = options.Method == ChangeMethod.Gradient ? 0 : Rounding;
        double threshold = options.Threshold ?? Math.Max(lowest, histogram.OtsuThreshold);

        string found = options.Threshold is null ? $", which was found automatically ({Reference.Otsu})" : "";
        job.Describe($"Pixels counted as changed above a magnitude of {threshold:G4}{found}.");
        var areas = PixelAreas.Of(written.Grid, options.Before[0], job);
        double[] hectares = new double[ChangeLegend.Binary.Count];
        var map = Thresholder.Run(
            written.BindOwn(written.AllBands),
            value => value > threshold,
            ChangeLegend.Binary,
            options.Changed ?? options.Output.Scratch("changed.tif"),
            thresholding.Begin(),
            observe: (tile, labels) => areas?.Add(tile, labels, hectares)
        );

        long changedPixels = map.Pixels[1];
        double? changedHectares = areas is null ? null : hectares[1];
        string origin = options.Threshold is null ? "Otsu's threshold" : "the threshold given";
        string summary =
            $"{Format.Percent(changedPixels / (double)map.Pixels.Sum())} of the pixels have a magnitude above {threshold:G4}, {origin}.";
        job.Log(summary);
        report.Add(part => MapReport.Blocks(map, part));
        report.Add(() => [new Heading("Threshold"), new Paragraph(summary), Draw(histogram, threshold)]);
        return new Result(threshold, changedPixels, changedHectares, alteration?.Correlations, alteration?.Iterations);
    }

    /// <summary>The sensor and the wavelengths speak of the earlier image, and go into the gradient's recipe.</summary>
    private static (ImageSeries Before, ImageSeries After) OpenImages(Options options, Job job)
    {
        var earlier = options.Reading with { Sensor = null, Wavelengths = [] };
        bool laterDiffers = options.AfterScale is not null || options.AfterOffset is not null;
        var later = laterDiffers ? earlier with { Scale = options.AfterScale, Offset = options.AfterOffset } : earlier;
        return (
            earlier.OpenOne(options.Before, options.Bands, job),
            later.OpenOne(options.After, options.AfterBands, job)
        );
    }

    private static (Feature Magnitude, Alteration? Alteration) Fit(ImagePair pair, Options options, Job job)
    {
        Components.CheckSize(pair.Bands.Length);
        switch (options.Method)
        {
            case ChangeMethod.Alteration:
                var alteration = FitAlteration(pair, job);
                return (alteration.Magnitude, alteration);

            case ChangeMethod.Vector:
                var scatter = pair.Images.ScatterOf(pair.Bands, job);
                return (ChangeMagnitude.OfChangeVector(pair.Bands, scatter), null);

            default:
                return (GradientChange(pair, options.Reading.Hints, job), null);
        }
    }

    private static Alteration FitAlteration(ImagePair pair, Job job)
    {
        var plan = job.Plan();
        var reading = plan.Add(1);
        var fitting = plan.Add(4);

        var bands = pair.Images.BindOwn(pair.Before with { Features = pair.Bands });
        float[][] sample = bands.Thinned(MostFittedValues / pair.Bands.Length, reading.Begin());
        return Alteration.Fit(pair.Bands, sample, fitting.Begin());
    }

    /// <summary>The later bands count as having their earlier partners' wavelengths.</summary>
    private static Feature GradientChange(ImagePair pair, BandHints hints, Job job)
    {
        var spectrum = new Spectrum(pair.Images.AllBands, pair.Before, step: 0, hints, job).Reflective;
        List<Feature> earlierBands = [.. pair.Before.Features];
        var earlier = spectrum.Select(band => ((Feature)band.Feature, band.Wavelength));
        var later = spectrum.Select(band => (pair.After[earlierBands.IndexOf(band.Feature)], band.Wavelength));

        var before = SpectralGradients.Of(earlier, "method", job);
        var after = SpectralGradients.Of(later, "method", job);
        return SpectralGradients.Change("|ΔG|", before.Zip(after));
    }

    private static Chart Draw(MagnitudeHistogram histogram, double threshold)
    {
        double total = histogram.Counts.Sum();
        var shares = histogram
            .Counts.Chunk(histogram.Counts.Length / ChartedBins)
            .Select(counts => counts.Sum() / total);
        double[] centres =
        [
            .. Enumerable.Range(0, ChartedBins).Select(bin => (bin + 0.5) * histogram.Highest / ChartedBins),
        ];
        var chart = new LineChart(centres, "Change magnitude", "Share of the pixels")
        {
            Marks = [threshold],
            AsShares = true,
        };
        return chart.Draw(new ChartSeries("Pixels", Charts.Blue, shares));
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter(
            "Earlier image",
            "An image, a product, band files or tiles. Its grid is the result's.",
            Kind = Kind.Raster
        )]
        public required Source[] Before { get; init; }

        [Parameter("Later image", "With the same bands, found by name or wavelength.", Kind = Kind.Raster)]
        public required Source[] After { get; init; }

        [Parameter(
            "Method",
            "IR-MAD and CVA allow for other brightness and contrast. The gradient difference needs calibrated images with wavelengths."
        )]
        public ChangeMethod Method { get; init; }

        [Parameter("Threshold", "A pixel with a larger magnitude counts as changed. By default Otsu's.", Minimum = 0)]
        public double? Threshold { get; init; }

        [Parameter(
            Common.BandsLabel,
            "Of the earlier image. By default all that hold data.",
            Kind = Kind.Band,
            Parents = ["before"],
            Advanced = true,
            Minimum = 1
        )]
        public int[] Bands { get; init; } = [];

        [Parameter(
            "Their partners in the later image",
            "Band numbers in the same order, for images from different sensors.",
            Kind = Kind.Band,
            Parents = ["after"],
            Advanced = true,
            Minimum = 1
        )]
        public int[] AfterBands { get; init; } = [];

        [Include]
        public ReadingOptions Reading { get; init; } = new();

        [Parameter(
            "Scale of the later image",
            "Where it differs from the earlier one's.",
            Advanced = true,
            Minimum = 1e-12
        )]
        public double? AfterScale { get; init; }

        [Parameter("Offset of the later image", "Where it differs from the earlier one's.", Advanced = true)]
        public double? AfterOffset { get; init; }

        [Parameter(Common.MaskLabel, Common.MaskHelp, Kind = Kind.VectorOrRaster, Advanced = true)]
        public Source? Mask { get; init; }

        [Parameter(Common.ExtentLabel, Common.ExtentHelp, Kind = Kind.Extent, Parents = ["before"], Advanced = true)]
        public double[] Extent { get; init; } = [];

        [Parameter("Change magnitude", "Higher is more change.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Parameter("Changed or not", "1 above the threshold, otherwise 0.", Kind = Kind.RasterOutput, Suggested = true)]
        public Destination? Changed { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    /// <param name="Correlations">IR-MAD's canonical ones.</param>
    internal sealed record Result(
        [property: Scalar("Threshold")] double Threshold,
        [property: Scalar("Changed pixels")] long ChangedPixels,
        [property: Scalar("Changed hectares")] double? ChangedHectares,
        double[]? Correlations,
        int? Iterations
    );
}
