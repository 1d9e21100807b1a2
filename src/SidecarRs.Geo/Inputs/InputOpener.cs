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
/// product implies and what the analyst gives, looks at the values for fill, and joins tiles.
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
        var given = interpreted.ConvertAll(image => GivenScaling.For(image, reading, job));
        InputImage WithGiven(InputImage image, Scaling? scaling) =>
            scaling is null || scaling == Scaling.None || reading.HintsGoIntoRecipes
                ? image
                : GivenScaling.Apply(image, GivenScaling.WithoutAbsentOffset(scaling, image, interpreted, job));

        var joined = AdjacentTiles.Join([.. interpreted.Zip(given, WithGiven)], reading, job);
        return new OpenedInputs(joined, given.Find(scaling => scaling is not null));
    }

    private static InputImage Interpret(InputImage image, ImageReading reading, bool isAlone, Job job)
    {
        if (reading.Inference == ValueInference.Full && !image.IsProduct)
        {
            image = KnownSensors.Apply(image, job);
            image = KnownScalings.Apply(image, reading, job);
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

        var products = images.Where(image => image.IsProduct).DistinctBy(SceneOf).ToDictionary(SceneOf);
        var kept = images.FindAll(image =>
            !products.TryGetValue(SceneOf(image), out var product) || ReferenceEquals(product, image)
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
