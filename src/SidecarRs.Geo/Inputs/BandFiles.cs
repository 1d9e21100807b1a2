using System.Text.RegularExpressions;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Inputs;

/// <summary>Joins files of one band each into their scenes, by their names, so that they never pass for dates.</summary>
internal static partial class BandFiles
{
    /// <returns>The images in the order given, with each scene in the place of its first file.</returns>
    public static List<InputImage> Join(IReadOnlyList<InputImage> images, ImageReading reading, Job job)
    {
        var scenes = FindScenes(images, reading);
        if (scenes.Count == 0 && reading.Dates.Count == 0)
        {
            WarnIfBandsPassForDates(images, job);
        }

        if (scenes.Count == 0 || reading.GivesEachADate(images.Count))
        {
            return [.. images];
        }

        if (reading.WasSavedWithADateEach(images.Count))
        {
            job.Guess(
                "The features were saved by a version that took band files for dates, so they are paired by their order: "
                    + $"{Phrase.Quoted(images.Select(image => image.Source.Name))}. Give them in the order of the training, or train anew."
            );
            return [.. images];
        }

        var joined = new List<InputImage>();
        foreach (var image in images)
        {
            var scene = scenes.Find(files => files.Any(file => ReferenceEquals(file.Image, image)));
            if (scene is null)
            {
                joined.Add(image);
            }
            else if (ReferenceEquals(scene[0].Image, image))
            {
                joined.Add(JoinScene(scene, reading.KeepsOrder, job));
            }
        }

        return joined;
    }

    private static List<BandFile[]> FindScenes(IReadOnlyList<InputImage> images, ImageReading reading)
    {
        var files = new List<BandFile>();
        foreach (var image in images.Where(image => !image.IsProduct))
        {
            // Sentinel-2's true-colour picture has three bands.
            if (BandFileName.Of(image.Source) is { } name && (image.Bands.Count == 1 || name.IsQuality))
            {
                files.Add(new BandFile(image, name));
            }
        }

        files.RemoveAll(file =>
            file.Name.IsTwoWords && reading.Features is { BandCounts.Count: > 1, FileNames.Count: 0 }
        );

        // Where each band occurs once under one name, the files may lie in any folders.
        BandFile[] bands = [.. files.Where(file => !file.Name.IsQuality)];
        bool isOneScene =
            bands.DistinctBy(file => file.Name.Rank).Count() == bands.Length
            && bands.DistinctBy(file => file.Name.Scene).Count() == 1
            && bands.Select(file => file.Image.AnyDate?.Date).OfType<DateTime>().Distinct().Count() <= 1;

        var scenes = files.GroupBy(file => isOneScene ? "" : SceneKey(file)).Select(scene => scene.ToArray());
        return
        [
            .. scenes.Where(scene =>
                scene.Where(file => !file.Name.IsQuality).DistinctBy(file => file.Name.Rank).Count() > 1
            ),
        ];
    }

    private static void WarnIfBandsPassForDates(IReadOnlyList<InputImage> images, Job job)
    {
        var designations = images.Select(image =>
            image.Bands.Count == 1 ? Sensor.Designation(BandFileName.Of(image.Source)?.Band ?? "") : null
        );
        if (designations.OfType<string>().Distinct().Count() > 1)
        {
            job.Guess(
                $"{Phrase.Quoted(images.Select(image => image.Source.Name))} are named as different bands, but also differ in their dates or "
                    + "the rest of their names, so they were not joined; if they are one image, name them alike or join them with 'stack'."
            );
        }
    }

    private static string SceneKey(BandFile file)
    {
        string folder = ResolutionFolder().Replace(file.Image.Source.Beside("").Path, "");
        return $"{folder}|{file.Name.Scene}|{file.Image.Date?.Date}";
    }

    private static InputImage JoinScene(BandFile[] all, bool keepsOrder, Job job)
    {
        BandFile[] spectral = Array.FindAll(all, file => !file.Name.IsQuality);
        var sensor = KnownSensors.OfFile(spectral[0].Image.Source.Name)
            ?? SensorMatcher.ByBandNames([.. spectral.Select(file => file.Name.Band)]);

        // If a band comes in several resolutions, the finest is taken. A panchromatic band is none of its sensor's here.
        var finest = spectral
            .GroupBy(file => file.Name.Rank)
            .Select(same => same.MinBy(file => (file.Image.Grid.PixelArea, file.Image.Source.Name))!);
        bool IsPanchromatic(BandFile file) =>
            (sensor == Sensor.Oli || sensor == Sensor.Etm) && Sensor.Designation(file.Name.Band) == "B8";
        var usable = finest.Where(file => !IsPanchromatic(file));
        BandFile[] kept = [.. keepsOrder ? usable : usable.OrderBy(file => file.Name.Rank)];

        string[] leftOut = [.. all.Except(kept).Select(file => file.Image.Source.Name)];
        if (leftOut.Length > 0)
        {
            job.Guess(
                $"Left out of the band files, as quality, panchromatic or repeated bands: {Phrase.Quoted(leftOut)}."
            );
        }

        var first = kept[0].Image;
        job.Assume(
            $"'{first.Source.Name}' and {Phrase.Count(kept.Length - 1, "more file")} are the bands of one image, "
                + $"in this order: {Phrase.List(kept.Select(file => file.Name.Band))}."
        );
        var bands = kept.Select(file => file.Image.Bands[0] with { Name = file.Name.Band });
        var scene = InputImage.Of(first.Source, Phrase.Count(kept.Length, "band file"), bands);
        return scene with { Date = first.Date, Acquisition = first.Acquisition, Metadata = first.Metadata };
    }

    [GeneratedRegex(@"[/\\]R(10|20|60)m(?=[/\\]?$)")]
    private static partial Regex ResolutionFolder();

    private sealed record BandFile(InputImage Image, BandFileName Name);
}
