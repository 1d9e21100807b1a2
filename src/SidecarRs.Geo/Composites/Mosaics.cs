using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Inputs;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Composites;

/// <summary>Lays images or class maps side by side. Where they overlap, the first that has a value gives it.</summary>
public static class Mosaics
{
    /// <summary>One legend among the inputs makes them all class maps.</summary>
    public static bool AreClassMaps(ImageSeries images) =>
        images.Images.Any(image => image.Bands is [{ Raster.IsClassMap: true }]);

    public static Grid OfImages(ImageSeries series, CoveringGrid covering, Destination output, Job job)
    {
        var first = series.Images[0];
        InputImage[] tiles = [.. series.Images.Select(image => InOrderOf(first, image, job))];
        var grid = covering.Over(tiles, first.Grid.Crs, first.Bands.Count, job);
        AdjacentTiles.WarnOfOtherUnits(tiles, job);
        string[] days =
        [
            .. tiles.Select(tile => tile.AnyDate).OfType<DateTime>().Order().Select(Dates.Format).Distinct(),
        ];
        if (days.Length > 1)
        {
            job.Warn(
                $"The images are of different dates, so seams may show: {Phrase.List(days)}. 'composite' masks clouds and blends dates."
            );
        }

        OutputBand[] bands =
        [
            .. first.Bands.Select(band => new OutputBand(
                band.Name,
                band.Wavelength?.Value,
                days.Length > 1 ? null : band.Date ?? first.AnyDate
            )
            {
                Width = band.Width,
                IsBad = band.IsBad,
            }),
        ];
        int[] numbers = [.. Enumerable.Range(1, bands.Length)];
        float[][] Read(MosaicReader reader, Window tile)
        {
            float[][] planes = Array.ConvertAll(numbers, _ => new float[tile.Pixels]);
            reader.Read(numbers, tile, planes);
            return planes;
        }

        // Each band is held as stored, as decoded, and in results that wait to be written.
        var tiling = Tiling.For(grid, first.IsStriped, planes: 5 * bands.Length);
        var acquisition = Acquisition.Unknown with { Quantity = series.Acquisition.Quantity };
        using var writer = new ValueRasterWriter(output with { Seen = series.Seen }, tiling, bands, acquisition);
        TilePipeline.Run(tiling, job, () => new MosaicReader(tiles, grid), Read, writer.Write);
        writer.Complete();
        return grid;
    }

    public static (ClassMap Map, long[] Pixels) OfClassMaps(
        ImageSeries series,
        CoveringGrid covering,
        Destination output,
        Job job
    )
    {
        ClassMap[] maps = [.. series.Images.Select(image => ClassMap.Open(image.Source, job.MessagesOnly()))];
        var grid = covering.Over(series.Images, maps[0].Grid.Crs, bands: 1, job);
        var (legend, labelsOf) = JoinedLegend.Of(maps, job);
        Window[] places = Array.ConvertAll(maps, map => map.Grid.FootprintOn(grid, map.Header.Source).Grow(2));

        int[] Read(MapReaders readers, Window tile)
        {
            int[] labels = new int[tile.Pixels];
            Array.Fill(labels, Legend.NoLabel);
            foreach (
                var (reader, place, newLabels) in readers
                    .All.Zip(places, labelsOf)
                    .Where(map => !map.Second.Intersect(tile).IsEmpty)
            )
            {
                foreach (var (pixel, label) in reader.Read(tile).Index())
                {
                    labels[pixel] =
                        labels[pixel] == Legend.NoLabel && label != Legend.NoLabel ? newLabels[label] : labels[pixel];
                }
            }

            return labels;
        }

        var tiling = maps[0].TilingOn(grid);
        using var writer = new ClassMapWriter(
            output with
            {
                Seen = SeenSamples.FootprintsOf(maps.Select(map => map.Seen)),
            },
            tiling,
            legend
        );
        TilePipeline.Run(
            tiling,
            job,
            () => new MapReaders(Array.ConvertAll(maps, map => map.OpenReader(grid))),
            Read,
            writer.Write
        );
        return (writer.Complete(), writer.Pixels);
    }

    /// <summary>Bands go by their names where both images have them, and otherwise by their order.</summary>
    private static InputImage InOrderOf(InputImage first, InputImage image, Job job)
    {
        static string[] NamesOf(InputImage image) =>
            [
                .. image.Bands.Select(band =>
                    Sensor.Designation(band.Name) is { } known && band.Date is null
                        ? $"{image.Sensor?.Name} {known}".Trim()
                        : band.Name.ToUpperInvariant()
                ),
            ];

        string[] wanted = NamesOf(first);
        string[] own = NamesOf(image);
        bool haveNames = new[] { wanted, own }.All(names =>
            !names.Contains("") && names.Distinct().Count() == names.Length
        );
        int[] order = haveNames
            ? Array.ConvertAll(wanted, name => Array.IndexOf(own, name))
            : [.. Enumerable.Range(0, wanted.Length)];
        if (wanted.Length == 1 && own.Length == 1 && order[0] < 0)
        {
            job.Guess(
                $"The band of '{image.Source.Name}' is '{image.Bands[0].Name}', and that of '{first.Source.Name}' is '{first.Bands[0].Name}'; check that they hold the same."
            );
            order = [0];
        }

        if (!haveNames && own.Length > 1 && !ReferenceEquals(image, first))
        {
            job.Guess(
                $"Some bands of '{image.Source.Name}' or '{first.Source.Name}' have no name of their own, so the bands were matched by their order."
            );
        }

        if (order.Contains(-1) || (!haveNames && own.Length != wanted.Length))
        {
            throw image.Source.Fault(
                $"'{image.Source.Name}' has other bands than '{first.Source.Name}'; give images with the same bands, or join dates with 'composite'."
            );
        }

        return image.Renumbered(
            order.Index().ToDictionary(band => image.Bands[band.Item].Number, band => band.Index + 1)
        );
    }

    private sealed record MapReaders(ClassMapReader[] All) : IDisposable
    {
        public void Dispose() => Array.ForEach(All, reader => reader.Dispose());
    }
}
