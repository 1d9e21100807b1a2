using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Products;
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

        if (reading.Scrutiny == Scrutiny.Full && !reading.IsForStacking)
        {
            images = BandFiles.Join(images, reading, job);
        }

        Scaling? applied = null;
        for (int index = 0; index < images.Count; index++)
        {
            (images[index], var given) = Interpret(images[index], reading, job);
            applied ??= given;
        }

        return new OpenedInputs(
            reading.Scrutiny == Scrutiny.None ? images : AdjacentTiles.Join(images, reading, job),
            applied
        );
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

    private static (InputImage Image, Scaling? Given) Interpret(InputImage image, ImageReading reading, Job job)
    {
        if (reading.Scrutiny == Scrutiny.None)
        {
            return (image, null);
        }

        if (reading.Scrutiny == Scrutiny.Full && !image.IsProduct)
        {
            image = KnownSensors.Apply(image, job);
            image = KnownScalings.Apply(image, reading, job);
        }

        image = FillFinder.Apply(image, reading, job);
        var given = GivenScaling.For(image, reading, job);
        bool appliesNow = given is not null && given != Scaling.None && !reading.HintsGoIntoRecipes;
        return (appliesNow ? GivenScaling.Apply(image, given!) : image, given);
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
        bool isSeries = joined.Select(image => image.AnyDate).OfType<DateTime>().Distinct().Count() == joined.Count;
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
