using SidecarRs.Geo.Series;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Preparation.Radiometry;

namespace SidecarRs.Tools.Preparation;

internal sealed class CorrectAtmosphere()
    : Tool<CorrectAtmosphere.Options, CorrectAtmosphere.Result>(
        "correct-atmosphere",
        "Correct the atmosphere",
        ToolGroups.Preparation,
        """
        Turns a satellite's multispectral or hyperspectral image into surface reflectance, by radiative transfer through gases, molecules and aerosols.

        A Level 1 product of Landsat, Sentinel-2, Hyperion or EnMAP needs only the ground's height. Any other image needs its wavelengths, what its values are, and the sun's zenith angle. Aerosol thickness and water vapour are retrieved from the image where its bands and its ground allow, and are otherwise assumed, with a warning.
        """
    )
{
    protected override string[] Keywords =>
        ["atmospheric correction", "FLAASH", "ATCOR", "6S", "Sen2Cor", "Hyperion", "haze", "BOA", "preprocessing"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var measuring = plan.Add(1, "Measuring the atmosphere");
        var correcting = plan.Add(5, "Correcting");

        var top = Open(options, job);
        var correction = new AtmosphericCorrection(top, options.Atmosphere, options.Images.Mask, measuring.Begin());
        string aerosol = options.Atmosphere.Aot is double aot
            ? $"an aerosol optical thickness of {aot}"
            : "the aerosol retrieved from dark vegetation where there was enough of it";
        job.Describe(
            $"The atmosphere was corrected by radiative transfer after 6S ({Reference.Atmosphere}), with {aerosol}."
        );
        correction.Write(options.Output, correcting.Begin());
        report.Add(() => AtmosphereReport.Blocks(correction));
        return new Result(correction);
    }

    private static ImageCalibration Open(Options options, Job job)
    {
        var images = options.Images;
        if (ProductCalibration.Read(images.Input, job) is { } product)
        {
            TopOfAtmosphere.QuantityOf(product.Source, product.Acquisition, isProduct: true, options.Atmosphere, job);
            images.Reading.WarnThatProductsIgnoreIt(job);
            product = ProductCalibration.Reflective(product, ofGround: true).WithFilesAtHand(job);
            return ProductCalibration.Open(product, options.MaskClouds, images, job);
        }

        if (options.MaskClouds)
        {
            throw new InputException(
                "mask-clouds",
                "only a Landsat product brings a cloud mask at Level 1; give a 'mask' of your own."
            );
        }

        return TopOfAtmosphere.Of(images.Open(job), images.Reading.Hints, options.Atmosphere, job);
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter(
            "Image or product",
            "A Level 1 product's archive or metadata file, or an image of one date in radiance or in reflectance at the top of the atmosphere.",
            Kind = Kind.Raster,
            Extensions = ["txt", "xml", "json", "hdr", "zip", "tar", "gz", "dim"]
        )]
        public required Source[] Input { get; init; }

        [Include]
        public AtmosphereOptions Atmosphere { get; init; } = new();

        [Parameter("Mask clouds and shadows", "By a Landsat product's QA_PIXEL or BQA band.", Advanced = true)]
        public bool MaskClouds { get; init; }

        [Include(Without = [nameof(ImageOptions.Input), nameof(ImageOptions.Features), nameof(ImageOptions.Bands)])]
        public ImageOptions Where { get; init; } = new();

        [Parameter(
            "Surface reflectance",
            "From 0 to 1. Bands in which gases hide the ground are nodata, and flagged as bad.",
            Kind = Kind.RasterOutput
        )]
        public required Destination Output { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }

        public ImageOptions Images => Where with { Input = Input };
    }

    /// <param name="Path">This and the next two are null for a band that does not see the ground.</param>
    /// <param name="AerosolUncertainty">The usual reflectance may be off by this much, if the aerosol was retrieved or assumed.</param>
    internal sealed record CorrectedBand(
        string Name,
        double? Wavelength,
        float? Path,
        float? Transmittance,
        float? SphericalAlbedo,
        double? AerosolUncertainty
    );

    internal sealed record Result : FoundAtmosphere
    {
        public Result(AtmosphericCorrection correction)
            : base(correction.Found)
        {
            Date = correction.Bands[0].Date is { } date ? Dates.Format(date) : null;
            Bands = new CorrectedBand[correction.Bands.Length];
            foreach (var (index, band) in correction.Bands.Index())
            {
                var terms = correction.TermsOf(index);
                Bands[index] = new(
                    band.Name,
                    band.Wavelength,
                    terms?.Path,
                    terms?.Transmittance,
                    terms?.SphericalAlbedo,
                    correction.AerosolEffects[index]
                );
            }
        }

        public string? Date { get; }

        public CorrectedBand[] Bands { get; }
    }
}
