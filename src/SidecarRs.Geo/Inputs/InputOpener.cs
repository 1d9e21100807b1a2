using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Products;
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
    // A product's metadata lies at most this many folders below the one that was chosen.
    private const int DeepestFolder = 1;

    public static OpenedInputs Open(IReadOnlyList<Source> sources, ImageReading reading, Job job)
    {
        var images = new List<InputImage>();
        foreach (var source in sources)
        {
            job.ThrowIfCancelled();
            VirtualFiles.Forget(source);
            images.AddRange(OpenSource(source, reading, job));
        }

        images = WithoutFilesOfProducts(images, job);
        if (reading.Scrutiny == Scrutiny.Full && !reading.IsForStacking)
        {
            images = BandFiles.Join(images, reading, job);
        }

        if (reading.Scrutiny == Scrutiny.None)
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

    /// <summary>The file that GDAL is to open for a mask or a class map.</summary>
    public static Source RasterOf(Source source)
    {
        VirtualFiles.Forget(source);
        return EnviHeader.DataOf(Archives.RasterIn(source));
    }

    /// <summary>The files of an archive or a folder; null for any other source.</summary>
    public static Source[]? FilesIn(Source source)
    {
        if (Archives.IsArchive(source))
        {
            return Archives.Members(source);
        }

        if (!source.IsPlainPath || !Directory.Exists(source.Path))
        {
            return null;
        }

        var search = new EnumerationOptions
        {
            RecurseSubdirectories = source.Confinement is null,
            MaxRecursionDepth = DeepestFolder,
        };
        var paths = Directory.EnumerateFiles(source.Path, "*", search).Order(StringComparer.Ordinal);
        return [.. paths.Select(path => source with { Location = path })];
    }

    private static InputImage Interpret(InputImage image, ImageReading reading, bool isAlone, Job job)
    {
        if (reading.Scrutiny == Scrutiny.Full && !image.IsProduct)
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

    private static List<InputImage> OpenSource(Source source, ImageReading reading, Job job)
    {
        if (FilesIn(source) is not { } files)
        {
            return [OpenFile(source, reading, job)];
        }

        if (ProductFamilies.MetadataAmong(files) is { Length: > 0 } metadata)
        {
            return [.. metadata.Select(file => OpenFile(file, reading, job))];
        }

        // A folder of downloads is a series.
        if (Array.FindAll(files, Archives.IsArchive) is { Length: > 0 } archives && !files.Any(Archives.IsRasterName))
        {
            return [.. archives.SelectMany(archive => OpenSource(archive, reading, job))];
        }

        // Some formats are folders, and GDAL reads some archives as they are.
        bool isOneRaster = RasterFile.IsRecognised(source) && !files.Any(Archives.IsRasterName);
        return isOneRaster ? [OpenFile(source, reading, job)] : OpenCollection(source, files, reading, job);
    }

    /// <summary>An archive or a folder without a product's metadata: an image, its band files, its tiles or its dates.</summary>
    private static List<InputImage> OpenCollection(Source source, Source[] files, ImageReading reading, Job job)
    {
        Source[] rasters = Array.FindAll(files, Archives.IsRasterName);
        bool IsWanted(Source file) =>
            source.LayerName is { } name
                ? file.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
                : BandFileName.Of(file)?.IsQuality != true;

        var wanted = rasters
            .Where(IsWanted)
            .OrderBy(file => (BandFileName.Of(file)?.Scene, BandFileName.Of(file)?.Rank));
        List<InputImage> images = [.. wanted.Select(file => OpenFile(file, reading, job))];
        if (images.Count == 0)
        {
            throw source.Fault(
                $"'{source.Name}' holds no {(source.LayerName is null ? "image and no product's metadata" : $"image '{source.LayerName}'")}, "
                    + $"but {Phrase.Quoted(files.Select(file => file.Name))}; unpack it, and choose the image itself."
            );
        }

        var silent = job.Silent();
        var joined = AdjacentTiles.Join(BandFiles.Join(images, new ImageReading(), silent), new ImageReading(), silent);
        string[] yearFirst = DateSpellings.YearFirst([.. joined.Select(image => image.Source.Name)]);
        var dates = joined.Zip(yearFirst, (image, name) => image.Date ?? Dates.First(name));
        bool isSeries = dates.OfType<DateTime>().Distinct().Count() == joined.Count;
        if (joined.Count > 1 && !isSeries)
        {
            string[] names = [.. joined.Select(image => image.Source.Name)];
            throw source.Fault(
                $"'{source.Name}' holds the images {Phrase.Quoted(names)}, which are neither bands, tiles nor dates of one; "
                    + $"choose one of them, as in '{source.Name}|layername={names[0]}'."
            );
        }

        return images;
    }

    private static InputImage OpenFile(Source source, ImageReading reading, Job job)
    {
        if (ProductFamilies.ReadMetadata(source, job) is { } product)
        {
            return product.WithFilesAtHand(job).ToImage(job);
        }

        using var file = RasterFile.OpenUnlessContainer(EnviHeader.DataOf(source), out string[] subdatasets);
        return file is null ? Containers.Read(source, subdatasets, reading, job) : FileFacts.Read(file, reading, job);
    }
}
