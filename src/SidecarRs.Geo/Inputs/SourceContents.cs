using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Inputs;

/// <summary>Finds the images in one source, be it a file, a product, an archive or a folder, as their files state them.</summary>
internal static class SourceContents
{
    public static List<InputImage> Open(Source source, ImageReading reading, Job job)
    {
        if (Archives.FilesIn(source) is not { } files)
        {
            return StacProduct.IsItem(source)
                ? OpenItems(StacItem.AllIn(source, job), reading, job)
                : [OpenFile(source, reading, job)];
        }

        if (ProductFamilies.MetadataAmong(files) is { Length: > 0 } metadata)
        {
            return [.. metadata.Select(file => OpenFile(file, reading, job))];
        }

        // The band files beside a single item were always read without it, and saved features expect that.
        Source[] items = Array.FindAll(files, StacProduct.IsItem);
        bool readsItems = reading.Rules.HasFlag(ReadingRules.Layers) && (items.Length > 1 || reading.ChoosesItsOwnGrid);
        if (items.Length > 0 && readsItems && source.LayerName is null)
        {
            var found = items.SelectMany(item => StacItem.AllIn(item, job)).DistinctBy(item => item.Id);
            return OpenItems([.. found], reading, job).ConvertAll(image => image with { IsReadByNewerRules = true });
        }

        // A folder of downloads is a series.
        if (Array.FindAll(files, Archives.IsArchive) is { Length: > 0 } archives && !files.Any(Archives.IsRasterName))
        {
            return [.. archives.SelectMany(archive => Open(archive, reading, job))];
        }

        // Some formats are folders, and GDAL reads some archives as they are.
        bool isOneRaster = RasterDatasets.IsRecognised(source) && !files.Any(Archives.IsRasterName);
        return isOneRaster ? [OpenFile(source, reading, job)] : OpenCollection(source, files, reading, job);
    }

    /// <summary>An archive or a folder without a product's metadata holds an image, its band files, its tiles, its dates, or layers.</summary>
    private static List<InputImage> OpenCollection(Source source, Source[] files, ImageReading reading, Job job)
    {
        Source[] rasters = Array.FindAll(files, Archives.IsRasterName);
        Array.ForEach(rasters, raster => source.Outputs?.Protect(raster.Path, source));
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

        if (source.LayerName is null && rasters.Except(wanted).ToArray() is { Length: > 0 } quality)
        {
            job.Assume(
                $"Left out of '{source.Name}', as quality bands or pictures: {Phrase.Quoted(quality.Select(file => file.Name))}."
            );
        }

        var silent = job.Silent();
        var usual = new ImageReading();
        var scenes = BandFiles.Join(images, usual, silent);
        var all = AdjacentTiles.Join(scenes, usual, silent);
        var layers = Layers.Among(all, usual, job);
        if (scenes.Count < images.Count && layers.Length > 0)
        {
            // What lies beside a scene's band files is mostly a mask or a result.
            job.Guess(
                $"Left out of '{source.Name}', since they are no bands of its scene: {Phrase.Quoted(layers.Select(layer => layer.Source.Name))}. "
                    + "To use one as a layer, give it as a further input."
            );
            images.RemoveAll(image => layers.Any(layer => layer.Source == image.Source));
        }
        else if (layers.Length > 0 && layers.Length < all.Count)
        {
            job.Guess(
                $"Beside its image, '{source.Name}' holds {Phrase.Quoted(layers.Select(layer => layer.Source.Name))}, which were taken as layers; to leave them out, give the image itself."
            );
        }

        var joined = all.Except(layers).ToList();
        string[] yearFirst = DateSpellings.YearFirst([.. joined.Select(image => image.Source.Name)]);
        var dates = joined.Zip(yearFirst, (image, name) => image.Date ?? Dates.First(name));
        bool isSeries = dates.OfType<DateTime>().Distinct().Count() == joined.Count;
        bool areParts = SameDayFiles.Name(joined, usual, silent).All(image => image.Role == ImageRole.PartOfADate);
        if (joined.Count > 1 && !isSeries && !areParts && !reading.ChoosesItsOwnGrid && !reading.KeepsImagesApart)
        {
            string[] names = [.. joined.Select(image => image.Source.Name)];
            throw source.Fault(
                $"'{source.Name}' holds the images {Phrase.Quoted(names)}, which are neither bands, tiles nor dates of one; "
                    + $"choose one of them, as in '{source.Name}|layername={names[0]}'."
            );
        }

        return images;
    }

    private static List<InputImage> OpenItems(StacItem[] items, ImageReading reading, Job job)
    {
        InputImage OpenItem(StacItem item, Job own) =>
            OpenProduct(ProductFamilies.Protected(StacProduct.Read(item, own)), reading, own) with
            {
                SoughtExtent = item.SoughtExtent,
            };
        InputImage OpenNamed(StacItem item)
        {
            try
            {
                return OpenItem(item, job.MessagesOnly()) with { FileName = item.Id };
            }
            catch (InputException fault)
            {
                throw fault.Within($"the scene '{item.Id}'");
            }
        }

        if (items is [var only])
        {
            return [OpenItem(only, job)];
        }

        // If none is wanted, all are opened, and the error can give their dates.
        var (first, last) = reading.WantedDays;
        var wanted = Array.FindAll(items, item => !(item.Date?.Date < first) && !(item.Date?.Date > last));
        wanted = wanted.Length > 0 ? wanted : items;
        if (wanted.Length < items.Length)
        {
            job.Log(
                $"Left out, as before 'start' or after 'end': {Phrase.Count(items.Length - wanted.Length, "item")}."
            );
        }

        bool areRemote = wanted.Any(item => item.Bands().Any(band => band.File.IsRemote));
        return
        [
            .. (job with { Threads = 1 }).ForWaiting(areRemote).Map(wanted.Length, index => OpenNamed(wanted[index])),
        ];
    }

    private static InputImage OpenProduct(Product product, ImageReading reading, Job job)
    {
        var wanted = Array.FindAll(product.Bands, band =>
            reading.WantedBands.Any(name => ProductBand.IsCalled(band.Name, name))
        );

        // If one is not found, all are opened, and the error can list them.
        bool hasAll =
            wanted.Length > 0
            && reading.WantedBands.All(name => wanted.Any(band => ProductBand.IsCalled(band.Name, name)));
        return (hasAll ? product with { Bands = wanted } : product).WithFilesAtHand(job).ToImage(job);
    }

    private static InputImage OpenFile(Source source, ImageReading reading, Job job)
    {
        if (ProductFamilies.ReadMetadata(source, job) is { } product)
        {
            return OpenProduct(product, reading, job);
        }

        using var file = RasterFile.OpenUnlessContainer(EnviHeader.DataOf(source), out string[] subdatasets);
        return file is null ? Containers.Read(source, subdatasets, reading, job) : FileFacts.Read(file, reading, job);
    }
}
