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

    /// <summary>They are null for a study of one image, which makes no composite unless it is given several products.</summary>
    public SceneOptions? Scenes { get; init; }

    public bool SavesModel { get; init; }

    /// <summary>The images as the study is to read them: the same options if nothing had to be done.</summary>
    public ImageOptions Prepare(ImageOptions given, Job job)
    {
        if (!options.Prepare)
        {
            if (Scenes is { AskForComposite: true } || atmosphere != new AtmosphereOptions())
            {
                job.Warn(
                    "The settings of periods, clouds, the atmosphere and the terrain were not used, since 'prepare' is off."
                );
            }

            return given;
        }

        // Layers without a date, such as slopes, need no preparing and stay beside the result.
        var images = given.Open(job.Silent());
        var undated = images.Images.Where(image => image.Role == ImageRole.Layer).Select(image => image.Source);
        Source[] layers = images.Images.All(image => image.Role == ImageRole.Layer)
            ? []
            : [.. given.Input.Intersect(undated)];
        var scenes = given with { Input = [.. given.Input.Where(source => !layers.Contains(source))] };
        images = layers.Length == 0 ? images : scenes.Open(job.Silent());

        bool isSeries = images.Images.Count > 1;
        bool isRaw = IsRaw(images, job);
        bool correctsTerrain = CorrectsTerrain(images, job);
        bool mayFill = images.AllBands.IsDated && (isSeries || (Scenes is not null && !isRaw));
        bool hasClouds = mayFill && CloudMasking.FindsOwnMasks(images, job);
        bool needsComposite =
            (isSeries && isRaw) || hasClouds || correctsTerrain || Scenes is { AskForComposite: true };
        if (!isRaw && !needsComposite)
        {
            return given;
        }

        if (SavesModel && options.Prepared is null)
        {
            job.Warn(
                "The model has learnt from prepared images, and gives a wrong map on the inputs themselves; save those images in 'prepared'."
            );
        }

        string parameter = given.Input[0].Parameter;
        var result = options.Prepared ?? Scratch(parameter);
        if (needsComposite)
        {
            PrepareSeries(scenes, images, isRaw, correctsTerrain, result, job);
        }
        else if (IsSpectrometer(images))
        {
            PrepareCube(scenes, images, result, job);
        }
        else
        {
            Correct(Unmasked(scenes), maskClouds: HasClouds(images.Images[0], job), result, job);
        }

        var prepared = result.AsSource() with { Parameter = parameter };
        return new ImageOptions { Input = [prepared, .. layers], Mask = given.Mask };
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

    private bool CorrectsTerrain(ImageSeries series, Job job)
    {
        if (Scenes is not { CorrectTerrain: true } || atmosphere.Dem is null)
        {
            return false;
        }

        if (series.Images.All(image => image.Acquisition.Sun is null))
        {
            job.Warn(
                "The sun's position is not recorded, so the terrain was not corrected; give the whole products, or run 'correct-terrain' on each date first."
            );
            return false;
        }

        return true;
    }

    /// <summary>Tells whether the images still hold an atmosphere that can be removed.</summary>
    private bool IsRaw(ImageSeries series, Job job)
    {
        var images = series.Images;
        bool isRaw =
            images.Count == 1
                ? IsLevel1(images[0])
                    || (series.Acquisition.Quantity != Quantity.SurfaceReflectance && HoldsRadiance(series, job))
                : images.Any(IsLevel1);
        if (!isRaw)
        {
            return false;
        }

        if (images.Count > 1 && !images.All(image => image.IsProduct))
        {
            job.Warn(
                "Only some dates are products, so none was corrected for the atmosphere; prepare all of them alike with 'calibrate'."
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

    private void PrepareSeries(
        ImageOptions given,
        ImageSeries series,
        bool isRaw,
        bool correctsTerrain,
        Destination result,
        Job job
    )
    {
        // The correction leaves out the thermal and cirrus bands, also of products that need none.
        bool areSurfaceProducts = series.Images.All(image =>
            image is { IsProduct: true, Acquisition.Quantity: Quantity.SurfaceReflectance }
        );
        bool correctsAtmosphere = isRaw || areSurfaceProducts;
        var compositing = new Composite.Options
        {
            Scenes = new SceneSelection
            {
                Input = given.Input,
                Dates = given.Dates,
                Reading = given.Reading,
                Clouds = Scenes?.Clouds ?? new(),

                // As for a single product, only what the mask flags is hidden.
                CloudMargin = 0,
                Grid = new GridOptions { Extent = given.Extent },
            },
            Period = Scenes?.Period ?? (series.AllBands.IsDated ? Period.EachDay : "all"),
            CorrectAtmosphere = correctsAtmosphere,
            CorrectTerrain = correctsTerrain,
            Atmosphere = correctsAtmosphere ? atmosphere : new() { Dem = correctsTerrain ? atmosphere.Dem : null },
            IsForStudy = true,
            Output = result,
        };
        if (!series.AllBands.IsDated && series.AllBands.Times.Count > 1)
        {
            throw new InputException(
                "dates",
                "not every image has a date, so the scenes cannot be prepared; give one for each, or turn 'prepare' off."
            );
        }

        string read = correctsAtmosphere
            ? $"{Phrase.Count(series.Images.Count, "product")} were read as surface reflectance"
            : "The scenes were joined into one series";
        job.Assume($"{read}, and what their cloud masks hide was filled from the dates before and after.");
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
