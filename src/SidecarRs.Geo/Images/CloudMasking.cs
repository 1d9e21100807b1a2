using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Images;

/// <summary>Hides the clouds of a series, by the analyst's masks or else by each scene's own quality band.</summary>
public sealed record CloudMasking
{
    /// <summary>This is in metres. The thin edge of a cloud is seldom flagged.</summary>
    public const double UsualMargin = 50;

    /// <summary>The sources of the series, in the order given.</summary>
    public IReadOnlyList<Source> Inputs { get; init; } = [];

    public IReadOnlyList<Source> Masks { get; init; } = [];

    /// <summary>A pixel is cloudy if the mask has one of these values, or one of the bits. Without either, the mask's name decides.</summary>
    public IReadOnlyList<int> Values { get; init; } = [];

    public IReadOnlyList<int> Bits { get; init; } = [];

    public double Margin { get; init; }

    /// <summary>Where a quality band flags snow, that is hidden too.</summary>
    public bool HidesSnow { get; init; }

    internal float Hidden { get; init; } = float.NaN;

    /// <summary>Tells whether a band's name says that it holds flags.</summary>
    public static bool IsQuality(string name) => QualityBands.IsQuality(name);

    /// <summary>Tells whether any scene has a quality band of its own.</summary>
    public static bool FindsOwnMasks(ImageSeries series, Job job) =>
        new CloudMasking().Own(Scene.AllOf(series), job.Silent()).Any(mask => mask is not null);

    public ImageSeries Apply(ImageSeries series, Job job)
    {
        var scenes = Scene.AllOf(series);
        bool isStack = SharedStacks.ArePaying(scenes.Length, series.Images.SelectMany(image => image.Rasters));
        using var stacks = isStack ? new SharedStacks(readsAhead: false) : null;
        CloudMask?[] masks =
            Masks.Count > 0 ? Given(series, scenes, job) : Own(scenes, isStack ? job with { Threads = 1 } : job);

        InputImage WithMasks(InputImage image)
        {
            if (image.Tiles.Count > 0)
            {
                return image with { Tiles = [.. image.Tiles.Select(WithMasks)] };
            }

            var ofImage = scenes.Zip(masks).Where(scene => ReferenceEquals(scene.First.Tile, image));
            var maskOf = ofImage
                .SelectMany(scene => scene.First.Bands.Select(band => (band.Band.Number, scene.Second)))
                .ToDictionary();
            return image.WithBands(band => band with { Clouds = maskOf.GetValueOrDefault(band.Number) });
        }

        return series with
        {
            Images = [.. series.Images.Select(WithMasks)],
        };
    }

    private CloudMask[] Given(ImageSeries series, Scene[] scenes, Job job)
    {
        var masks = ImageSeries.Open(Masks, ImageReading.AsTagged, job.ProgressOnly());
        foreach (var image in masks.Images)
        {
            image.CheckAgainst(series.Grid, job);
        }

        // Masks of 0 and 1 are often named after the band from which they were made.
        var numbers = masks.Images.SelectMany(image =>
            image.SampleOf([.. image.Bands.Select(band => band.Number)], job.Silent())
        );
        var areBinary = new Lazy<bool>(() => numbers.All(plane => plane.All(value => value is 0 or 1 or float.NaN)));
        CloudMask MaskOf(BandFeature band)
        {
            var image = masks.Images[band.Band.Image];
            var known = QualityBands.RuleFor($"{band.Band.Name} {image.Source.Name}", image, band.Band.Number, job);
            return Mask(
                image,
                band.Band.Number,
                known is null || areBinary.Value ? new CloudRule(value => value != 0) : known
            );
        }

        return Array.ConvertAll(GivenMasks.Pair(series, scenes, masks, Inputs, job), MaskOf);
    }

    private CloudMask?[] Own(Scene[] scenes, Job job)
    {
        var byStep = scenes.ToLookup(scene => scene.Step);
        var masks = job.Silent()
            .Map(scenes.Length, index =>
                QualityBands.Of(scenes[index], byStep[scenes[index].Step], job.SilentOnOneThread())
                    is var (image, number, rule)
                    ? Mask(image, number, rule)
                    : null
            );
        Scene[] unmasked = [.. scenes.Where((_, index) => masks[index] is null)];
        if (unmasked.Length < scenes.Length)
        {
            job.Assume(
                $"Clouds and their shadows were masked by the quality bands of {Phrase.Count(scenes.Length - unmasked.Length, "scene")}."
            );
        }

        // An image without a sensor or a product may well have been cleared already.
        bool shouldHaveOne =
            unmasked.Length < scenes.Length
            || Values.Count + Bits.Count > 0
            || unmasked.Any(scene => scene.Tile.IsProduct);
        string[] unread =
        [
            .. unmasked
                .SelectMany(scene => scene.Bands)
                .Select(band => band.Variable)
                .Where(QualityBands.IsQuality)
                .Distinct(),
        ];
        if (unread.Length > 0)
        {
            job.Suspect(
                $"The numbers in {Phrase.Quoted(unread)} are not known as flags, so any clouds count as ground. "
                    + "Give that band's files in 'cloud-masks', with 'cloud-values' or 'cloud-bits'."
            );
        }
        else if (unmasked.Length > 0 && shouldHaveOne)
        {
            job.Suspect(
                $"No quality band was found for {Phrase.Quoted(unmasked.Select(scene => scene.Tile.FileName).Distinct())}, so any clouds there count as ground. "
                    + "Download SCL, QA_PIXEL or Fmask too, or give 'cloud-masks'."
            );
        }
        else if (unmasked.Length > 0)
        {
            job.Assume(
                "The images have no quality band and no masks were given, so only their nodata counts as cloud."
            );
        }

        return masks;
    }

    private CloudMask Mask(InputImage image, int number, CloudRule usual)
    {
        int flags = Bits.Aggregate(0, (all, bit) => all | (1 << bit));
        var rule =
            Values.Count + Bits.Count == 0
                ? HidesSnow
                    ? usual.HidingSnow()
                    : usual
                : new CloudRule(value => Values.Contains(value) || (value & flags) != 0, usual.Fill);
        return new CloudMask(image, number, rule) { Margin = Margin, Hidden = Hidden };
    }
}
