using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Inputs;

/// <summary>
/// Tells layers from dates. A file is a date only if something says so: a date, a number such as t2, a sensor's bands, another
/// file with the same bands, the analyst, or a tool that works along time. Any other file is a layer, named after its file.
/// </summary>
internal static class Layers
{
    /// <returns>The images with their roles and names. The layers come last.</returns>
    public static List<InputImage> Arrange(List<InputImage> given, ImageReading reading, Job job)
    {
        if (given.Count < 2)
        {
            return given;
        }

        var images = WithDistinctFileNames(given);
        var layers = Among(images, reading, job);
        if (reading.WasSavedWithoutLayers(images.Count))
        {
            WarnOfOrder(layers.Length > 0 ? images : SameDayFiles.Among(images), job);
            return given;
        }

        InputImage[] AsLayers() => [.. layers.Select(layer => Named(layer, images) with { Role = ImageRole.Layer })];
        if (layers.Length > 0 && AreMeantAsDates(AsLayers(), [.. images.Except(layers)], reading))
        {
            var undated = layers;
            layers = Array.FindAll(layers, new MainSeries(images, job).Excludes);
            if (undated.Length > layers.Length)
            {
                job.Guess(
                    $"{Phrase.Quoted(undated.Except(layers).Select(layer => layer.Source.Name))} have no dates, and this run works date by date. "
                        + "So each file was taken as a date, in the order given; to be sure, give 'dates'."
                );
            }

            if (layers.Length == 0)
            {
                return images;
            }
        }

        var others = images.Except(layers).ToList();
        var named = AsLayers();
        foreach (var layer in layers.Where(HasDate))
        {
            job.Guess(
                $"'{layer.Source.Name}' is unlike the other files, so it was taken as a layer, although it has a date. If it belongs to the series, give 'dates'."
            );
        }

        if (named.Length > 0)
        {
            var names = named.Select(layer => layer.Bands.Count == 1 ? layer.Bands[0].Name : layer.FileName);
            job.Assume(
                $"These were taken as layers that do not change in time: {Phrase.Quoted(names)}. If they belong to a series, give 'dates'."
            );
        }

        return [.. SameDayFiles.Name(others, reading, job), .. named];
    }

    /// <summary>Finds the images of which nothing says that they are dates.</summary>
    public static InputImage[] Among(IReadOnlyList<InputImage> images, ImageReading reading, Job job)
    {
        bool eachIsGivenADate = reading.Dates.Count == images.Count || reading.GivesEachADate(images.Count);
        if (images.Count < 2 || eachIsGivenADate)
        {
            return [];
        }

        var byBands = images.ToLookup(BandsOf);
        bool hasKnownImage =
            images.Any(image => image.Bands.Count > 1 && (HasDate(image) || IsSpectral(image)))
            || images.Count(HasDate) > 1;
        var series = new MainSeries(images, job);
        bool IsLayer(InputImage image)
        {
            bool isRepeated = BandsOf(image).Length > 0 && byBands[BandsOf(image)].Count() > 1;
            if (image.IsProduct || isRepeated || HasDate(image))
            {
                return !isRepeated && series.Excludes(image);
            }

            if (series.Includes(image))
            {
                return false;
            }

            // Bands without names may be those of an image, unless another file plainly is the image.
            bool hasNames = image.Bands.All(band => band.Name.Length > 0);
            return image.Bands.Count == 1
                || (!IsSpectral(image) && (hasNames || (hasKnownImage && !reading.KeepsOrder)));
        }

        InputImage[] layers = [.. images.Where(IsLayer)];
        return layers.Length == images.Count && reading.Dates.Count > 1 ? [] : layers;
    }

    private static bool HasDate(InputImage image) =>
        image.Date is not null
        || image.Bands.Any(band => band.Date is not null)
        || image.Bands.Select(band => band.Name).Append(image.FileName).Any(SpeaksOfTime);

    private static bool SpeaksOfTime(string name) =>
        DateSpellings.HoldsDate(name) || Dates.SplitNumbered(name) is not null;

    private static bool IsSpectral(InputImage image) =>
        image.Bands.Any(band => band.Wavelength is not null || BandRole.IsSpectral(band.Name));

    /// <summary>This is equal for two dates of one variable or sensor. It is empty for a single band that may be anything.</summary>
    private static string BandsOf(InputImage image)
    {
        if (image.Bands is not [var only])
        {
            return string.Join('|', image.Bands.Select(band => band.Name));
        }

        // Earth Engine calls any single band b1.
        string name = KnownSensors.NameOf(only);
        bool isSpectral = SpectralIndex.Find(name) is not null || (BandRole.IsSpectral(name) && name != "b1");
        return isSpectral ? name : $"{only.Wavelength?.Value}";
    }

    private static bool AreMeantAsDates(InputImage[] layers, List<InputImage> others, ImageReading reading)
    {
        bool hasSeries = others.Count > 1 || reading.Dates.Count > 1 || others.Any(HoldsSeveralDates);
        if (reading.NeedsDates || reading.Features is { Times.Count: > 1, BandCounts.Count: 0 })
        {
            return !hasSeries;
        }

        // A formula such as "band1 * 2" is meant for each file, unless it names one.
        bool namesALayer = layers.SelectMany(layer => layer.Bands).Any(band => reading.Mentions(band.Name));
        return others.Count == 0 && reading.Expressions.Count > 0 && !namesALayer && !reading.KeepsOrder;
    }

    private static bool HoldsSeveralDates(InputImage image) =>
        image.Bands.Count(band => band.Date is not null || SpeaksOfTime(band.Name)) > 1;

    /// <summary>A band keeps its own name only if no other file uses it. Programs write the same name into all their files.</summary>
    private static InputImage Named(InputImage layer, List<InputImage> all)
    {
        if (layer.Bands is not [var only])
        {
            return layer.WithBands(band =>
                band.Name.Length > 0 ? band : band with { Name = $"{layer.FileName} {band.Number}" }
            );
        }

        int namesakes = all.SelectMany(image => image.Bands).Count(band => band.Name == only.Name);
        bool keepsItsName = only.Name is not ("" or "b1") && namesakes == 1;
        return keepsItsName ? layer : layer.Named(layer.FileName);
    }

    /// <summary>Files of one name are told apart by their folders, or else by their positions.</summary>
    private static List<InputImage> WithDistinctFileNames(List<InputImage> images)
    {
        static List<InputImage> Rename(List<InputImage> images, Func<InputImage, int, string> nameOf)
        {
            var byName = images.ToLookup(image => image.FileName, StringComparer.OrdinalIgnoreCase);
            return
            [
                .. images.Select(
                    (image, index) =>
                        byName[image.FileName].Count() > 1 ? image with { FileName = nameOf(image, index) } : image
                ),
            ];
        }

        static string FolderOf(InputImage image) =>
            Path.GetFileName(Path.GetDirectoryName(image.Source.PublicLocation)) ?? "";

        var withFolders = Rename(images, (image, _) => $"{FolderOf(image)} {image.FileName}".Trim());
        return Rename(withFolders, (image, index) => $"{image.FileName} {index + 1}");
    }

    private static void WarnOfOrder(IReadOnlyList<InputImage> images, Job job)
    {
        if (images.Count(image => image.Bands.Count == 1) > 1)
        {
            job.Guess(
                "The features were saved by a version that knew files only by their order, so they are paired so: "
                    + $"{Phrase.Quoted(images.Select(image => image.Source.Name))}. Give them in the order of the training, or train anew."
            );
        }
    }
}
