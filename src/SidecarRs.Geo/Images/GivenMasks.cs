using SidecarRs.Geo.Gdal;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Images;

/// <summary>Pairs the analyst's cloud masks with the scenes: by date if both sides have dates, and otherwise in the order given.</summary>
internal static class GivenMasks
{
    /// <param name="inputs">These are the scenes' sources in the order given.</param>
    /// <returns>The mask's band for each scene.</returns>
    public static BandFeature[] Pair(
        ImageSeries series,
        Scene[] scenes,
        ImageSeries masks,
        IReadOnlyList<Source> inputs,
        Job job
    )
    {
        var source = masks.Images[0].Source;
        BandFeature[] bands = [.. masks.AllBands.Features.Cast<BandFeature>().OrderBy(mask => mask.Band.Step)];
        if (series.AllBands.IsDated && masks.AllBands.IsDated && masks.AllBands.Times.Count == bands.Length)
        {
            var paired = Array.ConvertAll(scenes, scene =>
                OfItsDay(scene, series.AllBands.Times[scene.Step], bands, masks)
            );
            var days = series.AllBands.Times.Select(time => time.Date!.Value.Date).ToHashSet();
            var unused = bands
                .Except(paired)
                .Where(mask => days.Contains(masks.AllBands.Times[mask.Band.Step].Date!.Value.Date));
            if (
                unused.Select(mask => masks.Images[mask.Band.Image].Source.Name).Distinct().ToArray() is
                { Length: > 0 } names
            )
            {
                job.Suspect(
                    $"A scene takes one mask, so {Phrase.Quoted(names)} were not used; join the masks of one date with the raster calculator."
                );
            }

            return paired;
        }

        // Tiles were sorted when they were joined, and so were the dates.
        var sources = inputs.ToList();
        int PlaceOf(Scene scene) => sources.FindIndex(input => CameFrom(scene.Tile.Source, input));
        Scene[] asGiven = [.. scenes.OrderBy(PlaceOf).ThenBy(scene => scene.Tile.Source.Path, StringComparer.Ordinal)];
        int[] steps = [.. asGiven.Select(scene => scene.Step).Distinct()];
        if (bands.Length != steps.Length && bands.Length != scenes.Length)
        {
            throw source.Fault(
                $"there are {Phrase.Count(bands.Length, "mask band")} for {Phrase.Count(steps.Length, "date")}; give one for each date or scene, in the same order."
            );
        }

        if (!steps.SequenceEqual(steps.Order()))
        {
            job.Guess(
                "The images are not in order of time, and the masks have no dates. The first mask was used for the first image given, and so on; "
                    + "to be sure, put the dates into the masks' names."
            );
        }

        return Array.ConvertAll(scenes, scene =>
            bands[bands.Length == steps.Length ? Array.IndexOf(steps, scene.Step) : Array.IndexOf(asGiven, scene)]
        );
    }

    /// <summary>The file is the input itself, or lies in that archive or folder.</summary>
    private static bool CameFrom(Source file, Source input)
    {
        string folder = Path.TrimEndingDirectorySeparator(input.Path) + Path.DirectorySeparatorChar;
        bool isInFolder = (file.Archive ?? file.Path).StartsWith(folder, StringComparison.Ordinal);
        return file.Path == input.Path || file.Archive == input.GdalPath || isInFolder;
    }

    /// <summary>Of several masks of one day, a scene takes the one that covers most of it.</summary>
    private static BandFeature OfItsDay(Scene scene, TimeStep time, BandFeature[] bands, ImageSeries masks)
    {
        TimeStep TimeOf(BandFeature mask) => masks.AllBands.Times[mask.Band.Step];
        long Overlap(BandFeature mask)
        {
            var image = masks.Images[mask.Band.Image];
            var shared = image.Grid.FootprintOn(scene.Tile.Grid, image.Source).Intersect(scene.Tile.Grid.Bounds);
            return (long)shared.Width * shared.Height;
        }

        var ofTheDay = bands.Where(mask => TimeOf(mask).Date!.Value.Date == time.Date!.Value.Date);
        return ofTheDay
            .OrderByDescending(Overlap)
            .ThenByDescending(mask => TimeOf(mask).Label == time.Label)
            .FirstOrDefault()
            ?? throw masks.Images[0].Source.Fault($"there is no mask for {time.Label}; give one for each date.");
    }
}
