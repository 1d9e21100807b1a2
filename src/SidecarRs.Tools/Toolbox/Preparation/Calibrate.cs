using SidecarRs.Geo.Images;
using SidecarRs.Geo.Products;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Hyperspectral;
using SidecarRs.Methods.Radiometry;
using SidecarRs.Tools.Images;
using SidecarRs.Tools.Radiometry;
using SidecarRs.Tools.Reports;

namespace SidecarRs.Tools.Toolbox.Preparation;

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
}

internal sealed class Calibrate()
    : Tool<Calibrate.Options, PreparedImage>(
        "calibrate",
        "Calibrate to reflectance",
        ToolGroups.Preparation,
        """
        Turns a Landsat or Sentinel-2 product into reflectance from 0 to 1, or radiance, and can mask its clouds.

        A Level 2 product already is surface reflectance, and is the better choice. For Level 1, dark-object subtraction removes haze roughly; it is not radiative transfer as FLAASH or ATCOR are. A Hyperion cube of 242 bands becomes radiance, and the empirical line works on any image.
        """
    )
{
    private const int DarkSamplePixels = 2_000_000;

    protected override string[] Keywords =>
        ["atmospheric correction", "DOS", "TOA", "radiance", "Landsat", "Sentinel-2", "cloud mask", "preprocessing"];

    protected override PreparedImage Run(Options options, Job job, Report report)
    {
        // Only a product of reflectance has factors to choose from. Any other is an image like the rest.
        var product = Product.Read(options.Input, job)
            is { Quantity: Quantity.SurfaceReflectance or Quantity.TopReflectance } read
            ? read
            : null;
        var plan = job.Plan();
        var findingHaze = plan.Add(options.SubtractsHaze(product) ? 3 : 0, "Calibrating");
        var writing = plan.Add(5, "Calibrating");
        var applyingLine = plan.Add(options.UsesEmpiricalLine ? 5 : 0);

        var calibration = product is null
            ? OfImage(options, findingHaze.Begin())
            : OfProduct(product, options, findingHaze.Begin());
        if (!options.UsesEmpiricalLine)
        {
            calibration.Write(options.Output, writing.Begin());
            return PreparedImage.Of(calibration.Bands, calibration.Scalings, calibration.Sun);
        }

        var measured = options.Output.Scratch("measured.tif");
        calibration.Write(measured, writing.Begin());
        var lines = ApplyEmpiricalLine(measured, calibration, options, applyingLine.Begin());
        var overall = calibration.Scalings.Zip(lines, Chain);
        return PreparedImage.Of(calibration.Bands, overall, calibration.Sun);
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
        product = product with { Bands = [.. product.Bands.Where(band => Measures(band, options.Level))] };
        product = product.WithBands(options.Bands);
        var stored = product.OpenStored(options.MaskClouds, options.Where.Mask, options.Where.Extent, job);
        Scaling[] scalings =
        [
            .. product.Bands.Select(band => options.Level == Level.Radiance ? RadianceOf(band, product) : band.Value),
        ];
        if (options.SubtractsHaze(product))
        {
            job.Log($"{product.Title}: {options.Method.Choice().Label}.");
            scalings = WithoutHaze(product, options, job);
        }
        else
        {
            job.Log($"{product.Title}: the product's own factors.");
        }

        return new ImageCalibration(
            stored,
            (values, _) => product.Convert(values, scalings),
            product.Describe(),
            scalings,
            product.Sun
        );
    }

    private static Scaling RadianceOf(ProductBand band, Product product) =>
        band.Radiance?.Invoke()
        ?? throw new InputException(
            "level",
            $"{product.Title} has no factors for radiance; choose 'toa', or give the agency's own metadata file."
        );

    /// <summary>Thermal bands have no reflectance, and the cirrus band never sees the ground.</summary>
    private static bool Measures(ProductBand band, Level level)
    {
        bool isCirrus = band.Name.EndsWith("cirrus", StringComparison.Ordinal);
        return band.Wavelength < Sensor.ThermalFrom && !(isCirrus && level == Level.Surface);
    }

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
        bool isHyperion = image.AllBands.Count == Hyperion.BandCount;
        bool hasRadiance = isHyperion || image.Images[0].Quantity == Quantity.Radiance;
        bool hasMethod = options.UsesEmpiricalLine || (hasRadiance && options.Level == Level.Radiance);
        if (!hasMethod || options.MaskClouds || options.Bands.Length > 0)
        {
            throw options.Input.Fault(
                $"'{options.Input.Name}' is an image without a product's factors, bands or cloud mask; give the archive or the metadata file (*_MTL.txt, MTD_MSIL*.xml), "
                    + "or use the empirical line, or the level 'radiance' for Hyperion's 242 bands and EnMAP's Level 1C."
            );
        }

        if (isHyperion)
        {
            job.Log("242 bands: taken as Hyperion's Level 1 numbers.");
            return OfHyperion(image);
        }

        job.Log("The image's values are taken as they are.");
        var bands = image.DescribeBands();
        return ImageCalibration.Of(image, [.. bands.Select(_ => Scaling.None)], bands, image.Sun);
    }

    private static ImageCalibration OfHyperion(ImageSeries image)
    {
        var bands = image.DescribeBands();
        var scalings = new Scaling[bands.Length];
        for (int index = 0; index < bands.Length; index++)
        {
            int number = index + 1;
            bands[index] = bands[index] with
            {
                Wavelength = bands[index].Wavelength ?? Hyperion.Wavelength(number),
                IsBad = !Hyperion.IsCalibrated(number),
            };
            scalings[index] = new Scaling(Hyperion.RadianceScale(number), 0);
        }

        // Hyperion's factors apply to the stored numbers, whatever scale the file declares.
        var stored = image.AllBands with { Features = [.. image.AllBands.Features.Select(image.AsStored)] };
        return ImageCalibration.Of(image with { AllBands = stored }, scalings, bands, image.Sun);
    }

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
        ImageCalibration.Of(image, lines, calibration.Bands, calibration.Sun).Write(options.Output, writing.Begin());
        return lines;
    }

    /// <summary>One scaling after the other. A band without a line is reported as zeros, since JSON has no NaN.</summary>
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
            "A product's archive, its metadata file (*_MTL.txt, MTD_MSIL1C.xml, MTD_MSIL2A.xml) or a STAC item. Or a Hyperion cube, or any image for the empirical line.",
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

        public bool UsesEmpiricalLine => Level == Level.Surface && Method == AtmosphereMethod.EmpiricalLine;

        public bool SubtractsHaze(Product? product) =>
            product is { IsSurface: false } && Level == Level.Surface && !UsesEmpiricalLine;
    }
}
