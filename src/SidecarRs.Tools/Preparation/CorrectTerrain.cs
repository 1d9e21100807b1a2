using SidecarRs.Geo.Images;
using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Radiometry;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Preparation;

internal enum TerrainMethod
{
    [Choice("c", "C-correction")]
    C,

    [Choice("minnaert", "Minnaert")]
    Minnaert,
}

internal sealed class CorrectTerrain()
    : Tool<CorrectTerrain.Options, CorrectTerrain.Result>(
        "correct-terrain",
        "Correct terrain shading",
        ToolGroups.Preparation,
        """
        Removes the shading of slopes, so that a class looks the same on the sunny and the shady side.

        Each band's correction is fitted to the image. Ground that the sun does not reach cannot be corrected by Minnaert's method, and is nodata there. Shadows cast by other hills stay.
        """
    )
{
    private const int FittedValues = 8_000_000;

    // If the cosine of the angle of incidence varies less than this over the whole image, that is rounding error.
    private const double LeastLightRange = 1e-4;

    protected override string[] Keywords => ["topographic correction", "illumination", "DEM", "shadow"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var measuring = plan.Add(3, "Measuring slopes");
        var fitting = plan.Add(2, "Fitting");
        var correcting = plan.Add(5, "Correcting");

        var image = options.Images.Open(job);
        if (image.Images.Count != 1)
        {
            throw new InputException(
                "input",
                "give one image, since each date has its own sun; the heights belong in 'dem'."
            );
        }

        var sun = SunOf(options, image.Acquisition.Sun);
        var shading = options.Illumination ?? options.Output.Scratch("illumination.tif");
        Illumination.Write(options.Dem, sun, shading, measuring.Begin());
        var (joined, added) = image.Append([shading.AsSource() with { Parameter = options.Dem.Parameter }], job);
        var bands = image.AllBands;
        var light = added.Features[0];

        var fitted = new FeatureSet([.. bands.Features, light], []);
        float[][] sample = joined.BindOwn(fitted).Thinned(FittedValues / fitted.Count, fitting.Begin());
        float[] lights = sample[^1];
        RefuseFlatGround(lights, options.Dem);
        TerrainCorrection.WarnOfShade(lights, image.Images[0].FileName, job);

        var corrected = new List<Feature>();
        var rows = new List<BandFit>();
        foreach (var (band, values) in bands.Features.Zip(sample))
        {
            job.ThrowIfCancelled();
            var correction = Fit(band, values, lights, sun, options.Method);
            corrected.Add(correction is null ? band : new FormulaFeature(band.Name, correction.Formula, [band, light]));

            float[] after = correction?.Apply(values, lights) ?? values;
            rows.Add(
                new BandFit(band.Name, correction?.Coefficient, Correlation(lights, values), Correlation(lights, after))
            );
        }

        WarnOfUntouched(rows, job);
        var result = joined.BindOwn(bands with { Features = corrected });
        var acquisition = image.Acquisition with { Sun = sun };
        FeatureRaster.Write(
            result,
            FeatureRaster.Copy,
            image.DescribeBands(),
            acquisition,
            options.Output,
            correcting.Begin()
        );
        report.Add(() => Blocks(rows, options.Method));
        return new Result([.. rows]);
    }

    private static Sun SunOf(Options options, Sun? recorded)
    {
        const string Problem = "the image does not record it; give it in degrees, from the product's metadata.";
        double elevation = options.SunElevation
            ?? recorded?.Elevation
            ?? throw new InputException("sun-elevation", Problem);
        double azimuth = options.SunAzimuth ?? recorded?.Azimuth ?? throw new InputException("sun-azimuth", Problem);
        return new Sun(elevation, azimuth);
    }

    private static void RefuseFlatGround(float[] lights, Source dem)
    {
        var quantiles = new Quantiles(lights);
        bool varies = quantiles[1] - quantiles[0] > LeastLightRange;
        if (!varies)
        {
            throw dem.Fault(
                $"'{dem.Name}' is flat or missing all over the image; check that the two overlap, and that it holds heights."
            );
        }
    }

    private static TerrainCorrection? Fit(Feature band, float[] values, float[] lights, Sun sun, TerrainMethod method)
    {
        if (band.Wavelength >= Sensor.ThermalFrom)
        {
            return null;
        }

        return method == TerrainMethod.C
            ? TerrainCorrection.FitC(values, lights, sun.CosineOfZenith)
            : TerrainCorrection.FitMinnaert(values, lights, sun.CosineOfZenith);
    }

    private static double? Correlation(float[] lights, float[] values)
    {
        double correlation = Line.Of(lights, values).Correlation;
        return double.IsFinite(correlation) ? correlation : null;
    }

    private static void WarnOfUntouched(List<BandFit> rows, Job job)
    {
        string[] untouched = [.. rows.Where(row => row.Coefficient is null).Select(row => row.Name)];
        if (untouched.Length > 0)
        {
            job.Warn(
                $"Bands that are thermal, or no brighter on sunny slopes, were left as they are: {Phrase.Quoted(untouched)}. If that is most bands, check the sun's position, and that 'dem' holds heights and no hillshade."
            );
        }
    }

    private static Block[] Blocks(List<BandFit> rows, TerrainMethod method)
    {
        var table = new TableBlock(["Band", .. Cell.Numeric(method == TerrainMethod.C ? "C" : "k", "Before", "After")]);
        foreach (var row in rows)
        {
            table.AddRow(
                row.Name,
                Cell.Number(row.Coefficient),
                Cell.Number(row.CorrelationBefore),
                Cell.Number(row.CorrelationAfter)
            );
        }

        return [new Heading("Correlation with illumination"), table];
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(ImageOptions.Input)],
            Without = [nameof(ImageOptions.Features), nameof(ImageOptions.Bands), nameof(ImageOptions.Dates)]
        )]
        public ImageOptions Images { get; init; } = new();

        [Parameter("Elevation model", "Heights in metres, in any CRS.", Kind = Kind.Raster)]
        public required Source Dem { get; init; }

        [Parameter("Method", "The C-correction suits most scenes.")]
        public TerrainMethod Method { get; init; }

        [Parameter(
            "Sun elevation",
            "In degrees above the horizon. Stacked and calibrated products record it.",
            Minimum = 1,
            Maximum = 90
        )]
        public double? SunElevation { get; init; }

        [Parameter("Sun azimuth", "In degrees clockwise from north.", Minimum = -360, Maximum = 360)]
        public double? SunAzimuth { get; init; }

        [Parameter("Corrected image", "As if the ground were flat.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Parameter(
            "Illumination",
            "The cosine of the sun's angle of incidence, on the elevation model's grid.",
            Kind = Kind.RasterOutput
        )]
        public Destination? Illumination { get; init; }

        [Parameter(Common.ReportLabel, Common.ReportHelp, Kind = Kind.FileOutput, Extensions = ["html"])]
        public Destination? Report { get; init; }
    }

    /// <param name="Coefficient">C, or Minnaert's k; null for a band that was left as it is.</param>
    internal sealed record BandFit(
        string Name,
        double? Coefficient,
        double? CorrelationBefore,
        double? CorrelationAfter
    );

    internal sealed record Result(BandFit[] Bands);
}
