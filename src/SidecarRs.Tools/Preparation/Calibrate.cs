using SidecarRs.Geo.Images;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Radiometry;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Preparation.Radiometry;

namespace SidecarRs.Tools.Preparation;

internal enum Level
{
    [Choice("surface", "Surface reflectance")]
    Surface,

    [Choice("toa", "Reflectance at the top of the atmosphere")]
    TopOfAtmosphere,

    [Choice("radiance", "Radiance in W/(m² sr µm)")]
    Radiance,
}

internal enum AtmosphereMethod
{
    [Choice("dos1", "Dark-object subtraction")]
    DarkObject,

    [Choice("cost", "Dark-object subtraction with the cosine of the sun's zenith angle as transmittance")]
    Cost,

    [Choice("empirical-line", "A line through spectra measured on the ground")]
    EmpiricalLine,

    [Choice("radiative-transfer", "Radiative transfer through gases, molecules and aerosols")]
    RadiativeTransfer,
}

internal sealed class Calibrate()
    : Tool<Calibrate.Options, Calibrate.Result>(
        "calibrate",
        "Calibrate to reflectance",
        ToolGroups.Preparation,
        """
        Turns a Landsat or Sentinel-2 product into reflectance from 0 to 1, or radiance, and can mask its clouds.

        A Level 2 product already is surface reflectance, and is the better choice. For Level 1, radiative transfer removes the whole atmosphere, as 'Correct the atmosphere' does, and dark-object subtraction only the haze, roughly. Hyperion, before or after cleaning, and EnMAP's Level 1C take radiative transfer too. The empirical line works on any image.
        """
    )
{
    private const int DarkSamplePixels = 2_000_000;

    protected override string[] Keywords =>
        ["atmospheric correction", "DOS", "TOA", "radiance", "Landsat", "Sentinel-2", "cloud mask", "preprocessing"];

    protected override Result Run(Options options, Job job, Report report)
    {
        // Only a product of reflectance has factors to choose from. Any other is an image like the rest.
        var product = ProductCalibration.Read([options.Input], job);
        var plan = job.Plan();
        var findingHaze = plan.Add(options.SubtractsHaze(product) ? 3 : 0, "Calibrating");
        var writing = plan.Add(5, "Calibrating");
        var applyingLine = plan.Add(options.Uses(AtmosphereMethod.EmpiricalLine) ? 5 : 0);

        bool solves = options.Uses(AtmosphereMethod.RadiativeTransfer) && product is not { IsSurface: true };
        if (!solves && options.Atmosphere != new AtmosphereOptions())
        {
            job.Warn("The settings of the atmosphere were not used; they are for Level 1 and 'radiative-transfer'.");
        }

        var calibration = product is null
            ? OfImage(options, findingHaze.Begin())
            : OfProduct(product, options, findingHaze.Begin());
        if (solves)
        {
            var correction = new AtmosphericCorrection(calibration, options.Atmosphere, options.Where.Mask, job);
            correction.Write(options.Output, writing.Begin());
            var unscaled = correction.Bands.Select(_ => (Scaling?)null);
            return new Result(
                PreparedImage.Of(correction.Bands, unscaled, calibration.Acquisition.Sun),
                correction.Found
            );
        }

        IEnumerable<Scaling> overall = calibration.Scalings;
        if (options.Uses(AtmosphereMethod.EmpiricalLine))
        {
            var measured = options.Output.Scratch("measured.tif");
            calibration.Write(measured, writing.Begin());
            overall = overall.Zip(ApplyEmpiricalLine(measured, calibration, options, applyingLine.Begin()), Chain);
        }
        else
        {
            calibration.Write(options.Output, writing.Begin());
        }

        return new Result(PreparedImage.Of(calibration.Bands, overall, calibration.Acquisition.Sun), atmosphere: null);
    }

    private static ImageCalibration OfProduct(Product product, Options options, Job job)
    {
        if (product.IsSurface && options.Level != Level.Surface)
        {
            throw new InputException(
                "level",
                $"{product.Title} holds surface reflectance only; choose 'surface', or download the Level 1 product."
            );
        }

        options.Reading.WarnThatProductsIgnoreIt(job);
        product = ProductCalibration
            .Reflective(product, ofGround: options.Level == Level.Surface)
            .WithBands(options.Bands);
        var own = ProductCalibration.Open(product, options.MaskClouds, options.Where, job);
        if (options.SubtractsHaze(product))
        {
            job.Log($"{product.Title}: {options.Method.Choice().Label}.");
            return ProductCalibration.Rescaled(
                own,
                product,
                WithoutHaze(product, options, job),
                Quantity.SurfaceReflectance
            );
        }

        job.Log($"{product.Title}: the product's own factors.");
        if (options.Level != Level.Radiance)
        {
            return own;
        }

        Scaling[] toRadiance = [.. product.Bands.Select(band => RadianceOf(band, product))];
        return ProductCalibration.Rescaled(own, product, toRadiance, Quantity.Radiance);
    }

    private static Scaling RadianceOf(ProductBand band, Product product) =>
        band.Radiance?.Invoke()
        ?? throw new InputException(
            "level",
            $"{product.Title} has no factors for radiance; choose 'toa', or give the agency's own metadata file."
        );

    private static Scaling[] WithoutHaze(Product product, Options options, Job job)
    {
        // The whole scene is searched, since a small extent may hold nothing dark.
        var scene = product.OpenStored(options.MaskClouds, mask: null, extent: [], job.ProgressOnly());
        float[][] stored = scene.Thinned(DarkSamplePixels, job);
        float[][] reflectances = product.Convert(stored, [.. product.Bands.Select(band => band.Value)]);

        var scalings = new List<Scaling>();
        foreach (var (band, values) in product.Bands.Zip(reflectances))
        {
            bool isAttenuated =
                options.Method == AtmosphereMethod.Cost && DarkObject.IsAttenuated(band.Wavelength!.Value);
            double transmittance = isAttenuated ? SunOf(product).CosineOfZenith : 1;
            var hazeless = band.Value with { Offset = band.Value.Offset - DarkObject.Haze(values, transmittance) };
            scalings.Add(hazeless.Times(1 / transmittance));
        }

        return [.. scalings];
    }

    private static Sun SunOf(Product product) =>
        product.Sun
        ?? throw product.Source.Fault(
            "COST needs the sun's position from the granule's MTD_TL.xml, which is missing; unpack the whole product, or use 'dos1'."
        );

    private static ImageCalibration OfImage(Options options, Job job)
    {
        var image = options
            .Reading.OpenOne([options.Input], numberedBands: [], job)
            .Within(options.Where.Mask, options.Where.Extent, job);
        if (options.MaskClouds || options.Bands.Length > 0)
        {
            throw NoProduct(options.Input);
        }

        var hyperion = HyperionCalibration.ToRadiance(image, job);
        bool hasRadiance = hyperion is not null || image.Acquisition.Quantity == Quantity.Radiance;
        if (options.Uses(AtmosphereMethod.RadiativeTransfer) || (hasRadiance && options.Level == Level.TopOfAtmosphere))
        {
            return TopOfAtmosphere.Of(image, options.Reading.Hints, options.Atmosphere, job);
        }

        if (!options.Uses(AtmosphereMethod.EmpiricalLine) && !(hasRadiance && options.Level == Level.Radiance))
        {
            throw hasRadiance
                ? new InputException(
                    "method",
                    $"'{options.Input.Name}' holds radiance, which dark-object subtraction does not take; choose 'radiative-transfer' or the empirical line, or the level 'radiance'."
                )
                : NoProduct(options.Input);
        }

        if (hyperion is not null)
        {
            return hyperion;
        }

        job.Log("The image's values are taken as they are.");
        var bands = image.DescribeBands();
        return ImageCalibration.Of(image, [.. bands.Select(_ => Scaling.None)], bands, image.Acquisition.Quantity);
    }

    private static InputException NoProduct(Source image) =>
        image.Fault(
            $"'{image.Name}' is an image without a product's factors, bands or cloud mask; give the archive or the metadata file (*_MTL.txt, MTD_MSIL*.xml), "
                + "or use radiative transfer or the empirical line on all its bands."
        );

    private static Scaling[] ApplyEmpiricalLine(
        Destination measured,
        ImageCalibration calibration,
        Options options,
        Job job
    )
    {
        var plan = job.Plan();
        var fitting = plan.Add(1);
        var writing = plan.Add(4);

        var image = ImageSeries.OpenAsTagged(measured.AsSource(), job);
        var lines = options.Line.Fit(image, fitting.Begin());
        ImageCalibration
            .Of(image, lines, calibration.Bands, Quantity.SurfaceReflectance)
            .Write(options.Output, writing.Begin());
        return lines;
    }

    /// <summary>Applies one scaling after the other. A band without a line is reported as zeros, since JSON has no NaN.</summary>
    private static Scaling Chain(Scaling first, Scaling line)
    {
        if (double.IsNaN(line.Scale))
        {
            return new Scaling(0, 0);
        }

        return first.Then(line);
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter(
            "Image or product",
            "A product's archive, its metadata file (*_MTL.txt, MTD_MSIL1C.xml, MTD_MSIL2A.xml) or a STAC item. Or a Hyperion cube, or any image for radiative transfer or the empirical line.",
            Kind = Kind.Raster,
            Extensions = ["txt", "xml", "json", "hdr", "zip", "tar", "gz", "dim"]
        )]
        public required Source Input { get; init; }

        [Parameter("Level", "What the values are to be.")]
        public Level Level { get; init; }

        [Parameter("Method for Level 1", "How the atmosphere is removed.")]
        public AtmosphereMethod Method { get; init; }

        [Parameter("Mask clouds and shadows", "By the product's QA_PIXEL, BQA or SCL band.")]
        public bool MaskClouds { get; init; }

        [Parameter(
            "Bands",
            "Such as B2, B3, B4. By default all reflective ones but the panchromatic.",
            Advanced = true
        )]
        public string[] Bands { get; init; } = [];

        [Include(Advanced = true)]
        public AtmosphereOptions Atmosphere { get; init; } = new();

        [Include]
        public EmpiricalLine Line { get; init; } = new();

        [Include(Only = [nameof(ImageOptions.Mask), nameof(ImageOptions.Extent)])]
        public ImageOptions Where { get; init; } = new();

        [Include]
        public ReadingOptions Reading { get; init; } = new();

        [Parameter(
            "Calibrated image",
            "The bands in order, with their names, wavelengths and date.",
            Kind = Kind.RasterOutput
        )]
        public required Destination Output { get; init; }

        public bool Uses(AtmosphereMethod method) => Level == Level.Surface && Method == method;

        public bool SubtractsHaze(Product? product) =>
            product is { IsSurface: false } && (Uses(AtmosphereMethod.DarkObject) || Uses(AtmosphereMethod.Cost));
    }

    internal sealed record Result : PreparedImage
    {
        public Result(PreparedImage image, FoundAtmosphere? atmosphere)
            : base(image)
        {
            Atmosphere = atmosphere;
        }

        /// <summary>The atmosphere that was found. It is null for any method but radiative transfer.</summary>
        public FoundAtmosphere? Atmosphere { get; }
    }
}
