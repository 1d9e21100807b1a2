using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Inputs;

/// <summary>Joins images that have the same bands and date, and lie side by side, into one.</summary>
internal static partial class AdjacentTiles
{
    // As shares of the smaller image. Sentinel-2's tiles overlap by a tenth, and by up to half between UTM zones.
    // Without dates, images that overlap by more than a quarter are rather two dates.
    private const double MostOverlapOnOneDate = 0.6;
    private const double MostOverlapWithoutDates = 0.25;

    // A gap of so many pixels is rounding, and still counts as touching.
    private const int Gap = 1;

    /// <returns>The images in the order given, with each mosaic in the place of its first tile.</returns>
    public static List<InputImage> Join(IReadOnlyList<InputImage> images, ImageReading reading, Job job)
    {
        var joined = new List<InputImage>(images);
        if (reading.GivesEachADate(images.Count) || reading.WasSavedWithADateEach(images.Count))
        {
            return joined;
        }

        foreach (var alike in images.Where(image => image.Grid.IsGeoreferenced).GroupBy(Likeness))
        {
            // The tiles of several exports without dates are told apart by the rest of their names.
            InputImage[][] candidates = AreTiles([.. alike])
                ?
                [
                    [.. alike],
                ]
                :
                [
                    .. alike
                        .GroupBy(image => TileNumbers().Replace(image.Source.Path, ""))
                        .Select(tiles => tiles.ToArray())
                        .Where(AreTiles),
                ];
            foreach (var tiles in candidates)
            {
                joined[joined.IndexOf(tiles[0])] = Mosaic(tiles, job);
                joined.RemoveAll(tiles.Contains);
                WarnOfOtherUnits(tiles, job);
            }
        }

        return joined;
    }

    private static string Likeness(InputImage image)
    {
        var bands = image.Bands.Select(band => $"{SceneNames.BandIn(band.Name) ?? band.Name} {band.Date?.Date}");
        string bandOfFile = image.Bands.Count == 1 ? BandFileName.Of(image.Source)?.Band ?? "" : "";
        return $"{image.AnyDate?.Date}|{bandOfFile}|{string.Join('|', bands)}";
    }

    private static bool AreTiles(InputImage[] images)
    {
        if (images.Length < 2 || images.Any(image => (image.Grid.Crs is null) != (images[0].Grid.Crs is null)))
        {
            return false;
        }

        Window[] places = Array.ConvertAll(images, image => image.Grid.FootprintOn(images[0].Grid, image.Source));
        double mostOverlap = images[0].AnyDate is null ? MostOverlapWithoutDates : MostOverlapOnOneDate;
        bool OverlapsAnEarlierOne(int index) =>
            places[..index].Any(other => Overlap(places[index], other) > mostOverlap);
        return !Enumerable.Range(0, places.Length).Any(OverlapsAnEarlierOne) && AreConnected(places);
    }

    private static double Overlap(Window first, Window second)
    {
        static double AreaOf(Window window) => window.IsEmpty ? 0 : (double)window.Width * window.Height;
        return AreaOf(first.Intersect(second)) / Math.Min(AreaOf(first), AreaOf(second));
    }

    private static bool AreConnected(Window[] places)
    {
        List<Window> reached = [places[0]];
        List<Window> others = [.. places[1..]];
        for (int next = 0; next < reached.Count; next++)
        {
            var around = reached[next].Grow(Gap + 1);
            bool Touches(Window other) => !around.Intersect(other).IsEmpty;
            reached.AddRange(others.Where(Touches));
            others.RemoveAll(Touches);
        }

        return others.Count == 0;
    }

    /// <summary>Compares images whose values will be put together.</summary>
    public static void WarnOfOtherUnits(InputImage[] tiles, Job job)
    {
        if (job.Listener is null || tiles.All(tile => tile.IsProduct))
        {
            return;
        }

        // Some dates stand for all those of one stack.
        const int MostOfOneFile = 12;

        var levels = tiles
            .GroupBy(tile => tile.Source)
            .SelectMany(ofFile => ofFile.ToArray().Spread(MostOfOneFile))
            .Select(tile => (tile.Source.Name, Of: tile.Sample.LevelsOf(tile.Bands, job)))
            .Where(tile => !double.IsNaN(tile.Of.Bright))
            .ToArray();
        void WarnIfBothOccur(Func<ValueLevels, bool> isSo, Func<ValueLevels, bool> isNot, string difference)
        {
            if (
                Array.Find(levels, tile => isSo(tile.Of)).Name is { } one
                && Array.Find(levels, tile => isNot(tile.Of)).Name is { } other
            )
            {
                job.Guess(
                    $"'{one}' seems to {difference}, and '{other}' does not, which spoils whatever is computed across them; bring them to the same units with 'stack'."
                );
            }
        }

        WarnIfBothOccur(
            values => values.AreReflectance,
            values => values.FitStoredReflectance,
            "hold reflectance from 0 to 1"
        );
        if (tiles[0].Sensor == Sensor.Msi)
        {
            WarnIfBothOccur(
                values => values.HoldSentinelOffset,
                values => values.AreTooLowForSentinelOffset,
                "hold Sentinel-2's offset"
            );
        }
    }

    private static InputImage Mosaic(InputImage[] given, Job job)
    {
        // They are sorted by name, so that the order given changes neither the grid nor which tile counts where two overlap.
        InputImage[] tiles = [.. given.OrderBy(tile => tile.Source.Name, StringComparer.Ordinal)];
        var first = tiles[0];
        Window[] places = Array.ConvertAll(tiles, tile => tile.Grid.FootprintOn(first.Grid, tile.Source));
        var whole = Window.Around(
            places.SelectMany(place => new[] { (place.X, place.Y), (place.Right - 1, place.Bottom - 1) })
        );

        string said =
            $"{Phrase.Quoted(tiles.Select(tile => tile.Source.Name))} lie side by side, and were joined into one image";
        bool overlap = places.Index().Any(one => places[..one.Index].Any(other => Overlap(one.Item, other) > 0));
        if (overlap && first.AnyDate is null)
        {
            job.Guess($"{said}, though they overlap a little; if they are different dates, give 'dates'.");
        }
        else
        {
            job.Assume($"{said}.");
        }

        return first with
        {
            Grid = first.Grid.Crop(whole),
            Tiles = tiles,
            Title = $"{tiles.Length} tiles: {first.Title}",
        };
    }

    // Earth Engine's "-0000000000-0000012544", and the "R1C2" of others.
    [GeneratedRegex(@"-\d{10}-\d{10}|R\d+C\d+")]
    private static partial Regex TileNumbers();
}
