using SidecarRs.Geo.Images;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Features;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Preparation;
using SidecarRs.Tools.Preparation.Radiometry;

namespace SidecarRs.Tools.Studies;

/// <summary>How a study treats downloads. Any other image is taken as it is.</summary>
internal sealed record RawProductOptions
{
    [Parameter(
        "Prepare downloaded products",
        "A Level 1 product is corrected for the atmosphere, Hyperion is cleaned and denoised too, and in a series the clouds are masked and filled.",
        Advanced = true
    )]
    public bool Prepare { get; init; } = true;

    [Parameter(
        "Prepared image",
        "Written only if the input had to be prepared. The study's model then applies to this file.",
        Kind = Kind.RasterOutput,
        Advanced = true
    )]
    public Destination? Prepared { get; init; }
}

/// <summary>Takes downloads to surface reflectance with the preparation tools, as the papers did.</summary>
/// <param name="anyOutput">Intermediate files lie beside it.</param>
internal sealed class RawProducts(RawProductOptions options, AtmosphereOptions atmosphere, Destination? anyOutput)
{
    private readonly Report details = new([]);

    /// <summary>The images as the study is to read them: the same options if nothing had to be done.</summary>
    public ImageOptions Prepare(ImageOptions given, Job job)
    {
        var images = given.Open(job.Silent());
        if (!options.Prepare || !NeedsPreparing(images, job))
        {
            return given;
        }

        var source = given.Input[0];
        var result = options.Prepared ?? Scratch(source.Parameter);
        if (images.Images.Count > 1)
        {
            PrepareSeries(given, images.Images.Count, result, job);
        }
        else if (IsSpectrometer(images))
        {
            PrepareCube(given, images, result, job);
        }
        else
        {
            Correct(Unmasked(given), maskClouds: HasClouds(images.Images[0], job), result, job);
        }

        var prepared = result.AsSource() with { Parameter = source.Parameter };
        return new ImageOptions { Input = [prepared], Mask = given.Mask };
    }

    /// <summary>What was done; nothing if nothing was.</summary>
    public IEnumerable<Block> Blocks(Job job) => details.Build(job);

    private static bool IsSpectrometer(ImageSeries image) =>
        image.Acquisition.Quantity == Quantity.Radiance || HyperionCalibration.BandsOf(image) is not null;

    private static bool IsLevel1(InputImage image) =>
        image.IsProduct && image.Acquisition.Quantity is Quantity.TopReflectance or Quantity.Radiance;

    private static bool HasClouds(InputImage image, Job job) =>
        image.IsProduct && ProductCalibration.Read([image.Source], job.Silent()) is { HasCloudMask: true };

    /// <summary>The mask applies later: it must not hide the dark vegetation, nor the columns of a cube.</summary>
    private static ImageOptions Unmasked(ImageOptions images) => images with { Mask = null };

    private bool NeedsPreparing(ImageSeries series, Job job)
    {
        var images = series.Images;
        bool isRaw =
            images.Count == 1
                ? IsLevel1(images[0])
                    || (series.Acquisition.Quantity != Quantity.SurfaceReflectance && HoldsRadiance(series, job))
                : images.Any(image => IsLevel1(image) || HasClouds(image, job));
        if (!isRaw)
        {
            return false;
        }

        if (images.Count > 1 && !images.All(image => image.IsProduct))
        {
            job.Warn(
                "Only some dates are products, so none was corrected or masked; prepare all of them alike with 'calibrate'."
            );
            return false;
        }

        if (
            atmosphere.SunZenith is null
            && images.Any(image => image.Acquisition is { Sun: null, Quantity: not Quantity.SurfaceReflectance })
        )
        {
            job.Warn(
                "The sun's position is not recorded, so the atmosphere was not removed; give the whole product, or run 'correct-atmosphere' first."
            );
            return false;
        }

        return true;
    }

    private static bool HoldsRadiance(ImageSeries image, Job job) =>
        image.Acquisition.Quantity == Quantity.Radiance
        || (
            image.Images[0].Source.Name.StartsWith("EO1H", StringComparison.Ordinal)
            && HyperionCalibration.ToRadiance(image, job.Silent()) is not null
        );

    private void PrepareCube(ImageOptions given, ImageSeries image, Destination result, Job job)
    {
        // On a map, a column of pixels is no longer one element of the detector.
        bool hasOwnColumns = !image.Images[0].IsProduct && !image.Grid.IsGeoreferenced;
        var cleaning = new CleanHyperspectral.Options
        {
            Input = given.Input,
            Reading = given.Reading,
            DeadColumns = hasOwnColumns,
            Destripe = hasOwnColumns,
            Smile = hasOwnColumns,
            Output = Scratch("cleaned"),
        };
        var cleaned = new CleanHyperspectral().Apply(cleaning, job.Step(0, 3, "Cleaning"), new Report([]));

        var reflectance = Scratch("reflectance");
        Correct(
            new ImageOptions { Input = [AsInput(cleaning.Output)] },
            maskClouds: false,
            reflectance,
            job.Step(1, 3)
        );

        var denoising = new Transform.Options
        {
            Images = new ImageOptions { Input = [AsInput(reflectance)] },
            Method = ComponentMethod.Mnf,
            Denoise = true,
            Output = result,
        };
        var denoised = new Transform().Apply(denoising, job.Step(2, 3, "Denoising").ProgressOnly(), new Report([]));
        string columns = hasOwnColumns
            ? ""
            : " It lies on a map already, so stripes, dead columns and smile were not treated.";
        job.Assume(
            $"Of '{given.Input[0].Name}', {cleaned.BandCount} bands were kept, corrected for the atmosphere and rebuilt from {denoised.Components} MNF components.{columns}"
        );
    }

    private void PrepareSeries(ImageOptions given, int products, Destination result, Job job)
    {
        var compositing = new Composite.Options
        {
            Input = given.Input,
            Dates = given.Dates,
            Reading = given.Reading,
            Period = Period.EachDay,

            // As for a single product, only what the mask flags is hidden.
            CloudMargin = 0,
            CorrectAtmosphere = true,
            Atmosphere = atmosphere,
            Grid = new GridOptions { Extent = given.Extent },
            IsForStudy = true,
            Output = result,
        };
        job.Assume(
            $"{Phrase.Count(products, "product")} were read as surface reflectance, and what their cloud masks hide was filled from the dates before and after."
        );
        new Composite().Apply(compositing, job, details);
    }

    private void Correct(ImageOptions image, bool maskClouds, Destination output, Job job)
    {
        var correcting = new CorrectAtmosphere.Options
        {
            Input = image.Input,
            Where = image,
            Atmosphere = atmosphere,
            MaskClouds = maskClouds,
            Output = output,
        };
        new CorrectAtmosphere().Apply(correcting, job, details);
    }

    private static Source AsInput(Destination written) => written.AsSource() with { Parameter = "input" };

    private Destination Scratch(string name) => StudyFiles.Scratch(anyOutput ?? options.Prepared, $"{name}.tif");
}
