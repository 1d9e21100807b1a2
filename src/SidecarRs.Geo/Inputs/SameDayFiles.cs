using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Inputs;

/// <summary>Finds the files that hold different variables of one date, as the polarisations of radar do.</summary>
internal static class SameDayFiles
{
    /// <summary>Lists the images that share their date with another.</summary>
    public static InputImage[] Among(IEnumerable<InputImage> images) => [.. Groups(images).SelectMany(group => group)];

    /// <returns>The images in the order given. Those that are parts of a date have that role, and their bands have names.</returns>
    public static List<InputImage> Name(List<InputImage> images, ImageReading reading, Job job)
    {
        var groups = Groups(images);
        bool leavesOneDate = images.DistinctBy(image => image.AnyDate).Count() == 1;
        if (groups.Length == 0 || reading.Dates.Count > 0 || (reading.NeedsDates && leavesOneDate))
        {
            return images;
        }

        var parts = groups.Where(HaveOwnNames).SelectMany(group => group).ToDictionary(image => image);
        foreach (var (image, name) in NamesFromFiles(Array.FindAll(groups, group => !HaveOwnNames(group)), images))
        {
            parts[image] = image.WithBands(band => band with { Name = name });
        }

        string[] variables = [.. parts.Values.SelectMany(image => image.Bands).Select(band => band.Name).Distinct()];
        bool isMeantForEachFile =
            reading.Expressions.Count > 0
            && parts.Keys.All(image => image.Bands.Count == 1)
            && !variables.Any(reading.Mentions);
        if (parts.Count == 0 || isMeantForEachFile)
        {
            return images;
        }

        job.Assume($"The files of one date hold its variables: {Phrase.Quoted(variables)}.");
        return images.ConvertAll(image =>
            parts.TryGetValue(image, out var part) ? part with { Role = ImageRole.PartOfADate } : image
        );
    }

    private static InputImage[][] Groups(IEnumerable<InputImage> images)
    {
        var ofOneDate = images.Where(image =>
            image.AnyDate is not null && image.Bands.DistinctBy(band => band.Date).Count() == 1
        );
        return
        [
            .. ofOneDate
                .GroupBy(image => image.AnyDate)
                .Select(group => group.ToArray())
                .Where(group => group.Length > 1),
        ];
    }

    private static bool HaveOwnNames(InputImage[] group)
    {
        string[] names = [.. group.SelectMany(image => image.Bands).Select(band => band.Name)];
        bool areDistinct = names.Distinct(StringComparer.OrdinalIgnoreCase).Count() == names.Length;

        // Two sensors that saw the same light on one day give two observations.
        bool hasOneSensor = group.Select(image => image.Sensor).OfType<Sensor>().Distinct().Count() <= 1;
        return areDistinct && hasOneSensor && !names.Contains("") && !names.Any(DateSpellings.HoldsDate);
    }

    /// <summary>
    /// Names each file by the words in which it differs from the others of its date. These must be the same on every date, and most
    /// files must have such partners. Otherwise two satellites have seen the same variable on one day.
    /// </summary>
    private static List<(InputImage Image, string Name)> NamesFromFiles(InputImage[][] groups, List<InputImage> all)
    {
        var named = new List<(InputImage Image, string Name)>();
        foreach (var group in groups.Where(group => group.All(image => image.Bands.Count == 1)))
        {
            string[][] words = NameWords.Distinctive(Array.ConvertAll(group, image => image.FileName));
            string[] names = Array.ConvertAll(words, ofFile => string.Join(' ', ofFile));
            if (names.Contains("") || names.Distinct().Count() < names.Length)
            {
                return [];
            }

            named.AddRange(group.Zip(names));
        }

        string[] variables = [.. named.Select(file => file.Name).Distinct()];
        InputImage[] lone = [.. all.Where(image => image.Bands.Count == 1).Except(named.Select(file => file.Image))];
        if (named.Count <= lone.Length || variables.Length > groups.Max(group => group.Length))
        {
            return [];
        }

        foreach (var image in lone)
        {
            string[] words = NameWords.Of(image.FileName);
            if (Array.FindAll(variables, name => name.Split(' ').All(word => NameWords.Has(words, word))) is [var only])
            {
                named.Add((image, only));
            }
        }

        return named;
    }
}
