using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Inputs;

/// <summary>The images that some sources turn out to be.</summary>
/// <param name="Given">The analyst's scale and offset, if any image needed them.</param>
internal sealed record OpenedInputs(IReadOnlyList<InputImage> Images, Scaling? Given);

/// <summary>
/// The one place that decides what an input means. It takes what the files state, joins band files, adds what a known
/// product implies and what the analyst gives, looks at the values for fill, joins tiles, and tells layers from dates.
/// </summary>
internal static class InputOpener
{
    public static OpenedInputs Open(IReadOnlyList<Source> sources, ImageReading reading, Job job)
    {
        var images = new List<InputImage>();
        foreach (var source in sources)
        {
            job.ThrowIfCancelled();
            VirtualFiles.Forget(source);
            images.AddRange(SourceContents.Open(source, reading, job));
        }

        images = WithoutFilesOfProducts(images, job);
        if (reading.Inference == ValueInference.Full && !reading.IsForStacking)
        {
            images = BandFiles.Join(images, reading, job);
        }

        if (reading.Inference == ValueInference.None)
        {
            return new OpenedInputs(images, Given: null);
        }

        var interpreted = images.ConvertAll(image => Interpret(image, reading, isAlone: images.Count == 1, job));
        bool mayHaveLayers =
            reading.Inference == ValueInference.Full && !reading.IsForStacking && !reading.KeepsImagesApart;

        // A scale for reflectance is not meant for the heights beside it.
        var layers =
            mayHaveLayers && !reading.WasSavedWithoutLayers(images.Count)
                ? Layers.Among(interpreted, reading, job)
                : [];
        bool IsBesideImages(InputImage image) => layers.Length < images.Count && layers.Contains(image);
        var given = interpreted.ConvertAll(image =>
            IsBesideImages(image) ? null : GivenScaling.For(image, reading, job)
        );
        InputImage WithGiven(InputImage image, Scaling? scaling) =>
            scaling is null || scaling == Scaling.None || reading.HintsGoIntoRecipes
                ? image
                : GivenScaling.Apply(image, GivenScaling.WithoutAbsentOffset(scaling, image, interpreted, job));

        List<InputImage> scaled = [.. interpreted.Zip(given, WithGiven)];
        var joined = reading.KeepsImagesApart ? scaled : AdjacentTiles.Join(scaled, reading, job);
        var arranged = mayHaveLayers ? Arrange(joined, reading, job) : joined;
        return new OpenedInputs(arranged, given.Find(scaling => scaling is not null));
    }

    private static List<InputImage> Arrange(List<InputImage> images, ImageReading reading, Job job)
    {
        var arranged = Layers.Arrange(images, reading, job);
        if (reading.IsOneImage)
        {
            bool areItsBands = arranged.All(image => image.Role != ImageRole.Dates && image.Tiles.Count == 0);
            bool haveOneDate = arranged.DistinctBy(image => image.AnyDate).Count() == 1;
            return arranged.Count > 1 && areItsBands && haveOneDate ? [AsOneImage(arranged, reading)] : arranged;
        }

        if (arranged.Count(image => image.Role != ImageRole.Layer) == 1)
        {
            arranged[0] = BandNames.WithRepeatsAsDates(arranged[0], reading, job);
        }

        return arranged;
    }

    /// <summary>The words that all the files' names share are left out, since they differ from one image to the next.</summary>
    private static InputImage AsOneImage(List<InputImage> files, ImageReading reading)
    {
        InputBand[] bands = [.. files.SelectMany(file => file.Bands)];
        string[][] words = NameWords.Distinctive(Array.ConvertAll(bands, band => band.Name));
        var named = bands.Zip(words, (band, own) => own.Length > 0 ? band with { Name = string.Join(' ', own) } : band);
        var ordered = reading.KeepsOrder ? named : named.OrderBy(band => band.Name, StringComparer.Ordinal);
        return InputImage.Of(files[0].Source, Phrase.Count(files.Count, "band file"), ordered) with
        {
            Date = files[0].Date,
        };
    }

    private static InputImage Interpret(InputImage image, ImageReading reading, bool isAlone, Job job)
    {
        if (reading.Inference == ValueInference.Full && !image.IsProduct)
        {
            image = BandNames.WithWavelengths(KnownSensors.Apply(image, job), job);
            image = KnownScalings.Apply(image, reading, job);
        }

        if (reading.Inference == ValueInference.Heights)
        {
            image = HeightUnits.InMetres(image, job);
        }

        return FillFinder.Apply(image, reading, isAlone, job);
    }

    /// <summary>Whoever selects all files of a product's folder means the product, once.</summary>
    private static List<InputImage> WithoutFilesOfProducts(List<InputImage> images, Job job)
    {
        static string SceneOf(InputImage image) =>
            image.Bands[0].File is var file && BandFileName.Of(file) is { } name
                ? file.Beside(name.Scene).Path
                : file.Path;

        // The files of several items may differ only in the queries of their addresses.
        var products = images
            .Where(image => image.IsProduct)
            .DistinctBy(image => (SceneOf(image), image.Date))
            .ToLookup(SceneOf);
        var kept = images.FindAll(image =>
            !products.Contains(SceneOf(image))
            || products[SceneOf(image)].Any(product => ReferenceEquals(product, image))
        );
        if (kept.Count < images.Count)
        {
            job.Assume(
                $"{Phrase.Count(images.Count - kept.Count, "file")} of a product that was given too counted as that product."
            );
        }

        return kept;
    }
}
