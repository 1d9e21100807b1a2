using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.ClassMaps;

/// <summary>
/// A raster of class codes. Its pixels are read as labels: indices into its legend, or
/// <see cref="Legend.NoLabel"/> where missing.
/// </summary>
public sealed class ClassMap
{
    internal const string AccuracyKey = "SIDECAR_RS_ACCURACY";
    internal const string FormerAccuracyKey = "SIDECAR_RS_FORMER_ACCURACY";

    private const int SpreadPixelCount = 100_000;

    // The memory that a pixel takes, counted in floats. Codes are read as doubles, once stored and once decoded.
    private const int PlanesToFindCodes = 4;
    private const int PlanesToWorkOnLabels = 8;

    internal ClassMap(RasterHeader header, Legend legend)
    {
        Header = header;
        Legend = legend;
    }

    public Grid Grid => Header.Grid;

    /// <summary>The samples that helped to make it, as far as it remembers.</summary>
    public SeenSamples Seen => IsOfAnotherYear ? SeenSamples.None : Header.Seen;

    /// <summary>The places at which its model learnt from another year. This year's labels there may test it.</summary>
    public SeenSamples SeenInAnotherYear => IsOfAnotherYear ? Header.Seen : SeenSamples.None;

    /// <summary>The accuracy that was measured for this very map when its model was trained, if it remembers.</summary>
    public MeasuredAccuracy? Accuracy { get; private init; }

    /// <summary>The accuracy of the map from which a filter or an edit made this one. It is only a rough guide to this map's.</summary>
    public MeasuredAccuracy? FormerAccuracy { get; private init; }

    /// <summary>Every class that occurs, and any other that a legend of ours declares.</summary>
    public Legend Legend { get; }

    internal RasterHeader Header { get; }

    private bool IsOfAnotherYear { get; init; }

    /// <summary>Reads the whole raster once, to find its classes and to refuse one that is not a class map.</summary>
    /// <param name="isAssessed">Its accuracy is to be measured, so pixels that it left unclassified count against it.</param>
    /// <param name="nodata">The analyst says that this code is no class.</param>
    public static ClassMap Open(Source source, Job job, bool isAssessed = false, double? nodata = null)
    {
        using var file = new RasterFile(RasterSources.RasterOf(source));
        var header = OfOneMap(file, source);
        long[] codes = FindCodes(header, job);
        long[] given = Array.FindAll(codes, code => code == nodata);
        long[] noClass = nodata is null ? ClassMapFill.Find(file, codes, isAssessed, job) : given;
        long?[] fills = [.. noClass.Cast<long?>()];
        header = header with
        {
            Bands =
            [
                header.Bands[0] with
                {
                    Fill = fills.ElementAtOrDefault(0),
                    SecondFill = fills.ElementAtOrDefault(1),
                },
            ],
        };
        codes = Array.FindAll(codes, code => !fills.Contains(code));

        if (codes.Length == 0)
        {
            throw source.Fault($"'{source.Name}' has no valid pixel; check its nodata value.");
        }

        var legend = GivenColours.ApplyTo(RasterLegend.Read(file, codes), source);
        return new ClassMap(header, GivenNames.ApplyTo(legend, source))
        {
            IsOfAnotherYear = file.Metadata(Destination.OtherYearsKey).Split(' ').Contains($"{header.Bands[0].Number}"),
            Accuracy = MeasuredAccuracy.Parse(file.Metadata(AccuracyKey)),
            FormerAccuracy = MeasuredAccuracy.Parse(file.Metadata(FormerAccuracyKey)),
        };
    }

    /// <summary>Prepares the output for an edited copy of this map, which has the same training samples but another accuracy.</summary>
    public Destination AsEdited(Destination output) =>
        output with
        {
            Seen = Header.Seen,
            BandsOfOtherYears = IsOfAnotherYear ? [1] : [],
            FormerAccuracy = Accuracy ?? FormerAccuracy,
        };

    public Tiling TilingOn(Grid grid) => Tiling.For(grid, Header.IsStriped, PlanesToWorkOnLabels);

    public ClassMapReader OpenReader(Grid grid) => new(new AlignedReader<double>(Header, grid), Legend);

    public ClassSizes Measure(Job job)
    {
        var areas = PixelAreas.Of(Grid, Header.Source, job);
        long[] pixels = new long[Legend.Count];
        double[] hectares = new double[Legend.Count];
        var lattice = Lattice.OfAbout(SpreadPixelCount, Grid);
        var spread = new List<(int Column, int Row)>();

        void Count(Window tile, int[] labels)
        {
            foreach (int label in labels)
            {
                if (label != Legend.NoLabel)
                {
                    pixels[label]++;
                }
            }

            areas?.Add(tile, labels, hectares);
            spread.AddRange(lattice.PixelsIn(tile).Where(pixel => labels[tile.IndexOf(pixel.Column, pixel.Row)] >= 0));
        }

        TilePipeline.Run(TilingOn(Grid), job, () => OpenReader(Grid), (reader, tile) => reader.Read(tile), Count);
        return new ClassSizes(pixels, areas is null ? null : hectares)
        {
            PixelAreas = areas,
            SpreadPixels = [.. spread.Order()],
        };
    }

    /// <summary>The labels at some pixels.</summary>
    /// <param name="grid">The grid that the pixels are on; by default the map's own.</param>
    public int[] At(IReadOnlyList<(int Column, int Row)> pixels, Job job, Grid? grid = null)
    {
        grid ??= Grid;
        int[][] planes = TilePipeline.Sample<ClassMapReader, int>(
            TilingOn(grid),
            pixels,
            planes: 1,
            job,
            () => OpenReader(grid),
            (reader, window) => [reader.Read(window)]
        );
        return planes[0];
    }

    private static RasterHeader OfOneMap(RasterFile file, Source source)
    {
        var header = RasterHeader.Of(file);
        var bands = header.Bands;
        if (bands.Count == 1)
        {
            return header;
        }

        if (source.MapBand is null && !RasterLegend.IsOurs(file))
        {
            throw NotAClassMap(source, $"it has {bands.Count} bands");
        }

        return header.OfChosenMap();
    }

    private static long[] FindCodes(RasterHeader header, Job job)
    {
        var codes = new HashSet<double>();

        void Collect(Window tile, HashSet<double> values)
        {
            foreach (double value in values)
            {
                if (!Legend.IsCode(value))
                {
                    throw NotAClassMap(header.Source, $"it holds values such as {value:G6}");
                }
            }

            codes.UnionWith(values);
            if (codes.Count > Legend.MostClasses)
            {
                throw NotAClassMap(header.Source, $"it holds more than {Legend.MostClasses:N0} different values");
            }
        }

        TilePipeline.Run(
            Tiling.For(header.Grid, header.IsStriped, PlanesToFindCodes),
            job,
            () => new AlignedReader<double>(header, header.Grid),
            (reader, tile) => DistinctValues(reader.ReadFirstBand(tile)),
            Collect
        );
        return [.. codes.Select(code => (long)code)];
    }

    /// <summary>Collects the values other than NaN. It stops as soon as there are too many for a class map.</summary>
    private static HashSet<double> DistinctValues(double[] values)
    {
        var found = new HashSet<double>();
        double previous = double.NaN;
        foreach (double value in values)
        {
            // Neighbours mostly share a class, and a comparison costs much less than a look-up.
            if (value == previous || double.IsNaN(value))
            {
                continue;
            }

            previous = value;
            found.Add(value);
            if (found.Count > Legend.MostClasses)
            {
                break;
            }
        }

        return found;
    }

    private static InputException NotAClassMap(Source source, string evidence) =>
        source.Fault(
            $"'{source.Name}' is not a class map: {evidence}; give a raster of one band of whole class codes. Quantities are mapped with 'map-values'."
        );
}
