using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Scenes;

/// <summary>
/// The one description of an image, whether it is a file, a product, band files or tiles. It holds no file open, so
/// threads can share it.
/// </summary>
/// <param name="Source">What the analyst gave; the first of several files.</param>
public sealed record InputImage(Source Source, Grid Grid, IReadOnlyList<InputBand> Bands)
{
    /// <summary>What it is, in a few words: "Sentinel-2 MSI, Level 2A".</summary>
    public required string Title { get; init; }

    public Sensor? Sensor { get; init; }

    /// <summary>The date in the image's metadata. A date in its name is found when a series is laid out.</summary>
    public DateTime? Date { get; init; }

    public Acquisition Acquisition { get; init; } = Acquisition.Unknown;

    public ImageRole Role { get; init; }

    /// <summary>The name by which a model finds it again. By default that is its file's, without the extension.</summary>
    public string FileName
    {
        get => field ?? Path.GetFileNameWithoutExtension(Source.Name);
        init;
    }

    /// <summary>The versions that knew no layers read its files as other bands, or with other values.</summary>
    internal bool IsReadByNewerRules { get; init; }

    /// <summary>It was read through an agency's metadata, which leaves nothing to guess.</summary>
    public bool IsProduct { get; init; }

    /// <summary>The numbers of the bands in which a pixel must be 0 to count as fill; none if zeros are data.</summary>
    public IReadOnlyList<int> ZeroFillBands { get; init; } = [];

    /// <summary>The product's quality band, if it was downloaded too.</summary>
    internal QualityBand? Quality { get; init; }

    /// <summary>This elevation model says how much air lies above each pixel, where the bands are read without their atmosphere.</summary>
    internal InputImage? Heights { get; init; }

    /// <summary>This gives each pixel's view, where the bands are read without their atmosphere.</summary>
    internal Swath? Swath { get; init; }

    /// <summary>These are the ground's slopes to the east and to the north, where the bands are read without their shading.</summary>
    internal InputImage? Slopes { get; init; }

    /// <summary>The search that found it was for this rectangle of longitudes and latitudes.</summary>
    internal double[]? SoughtExtent { get; init; }

    /// <summary>If there are any, the pixels are theirs, and the bands only describe them.</summary>
    internal IReadOnlyList<InputImage> Tiles { get; init; } = [];

    /// <summary>Some of the image's stored numbers. They are read when they are first asked for.</summary>
    internal ImageSample Sample { get; private init; } = new(Grid);

    /// <summary>The items of its file's metadata, if it is one file.</summary>
    internal IReadOnlyDictionary<string, string> Metadata { get; init; } = new Dictionary<string, string>();

    internal IReadOnlyList<InputImage> TilesOrItself => Tiles.Count > 0 ? Tiles : [this];

    internal IEnumerable<RasterHeader> Rasters =>
        Tiles.Count > 0 ? Tiles.SelectMany(tile => tile.Rasters) : Bands.Select(band => band.Raster).Distinct();

    internal bool IsStriped => Bands[0].Raster.IsStriped;

    /// <summary>The image's own date, or else the one in its name.</summary>
    internal DateTime? AnyDate => Date ?? Dates.First(DateSpellings.YearFirst([Source.Name])[0]);

    /// <summary>Bands from any files, numbered in the order given, on the grid of the finest.</summary>
    internal static InputImage Of(Source source, string title, IEnumerable<InputBand> bands)
    {
        InputBand[] numbered = [.. bands.Select((band, index) => band with { Number = index + 1 })];
        var grid = Grid.Finest([.. numbered.Select(band => band.Raster.Grid)]);
        return new InputImage(source, grid, numbered) { Title = title };
    }

    /// <summary>Values from all over some of its bands, of every tile.</summary>
    internal IEnumerable<float[]> SampleOf(int[] numbers, Job job) =>
        Tiles.Count > 0
            ? Tiles.SelectMany(tile => tile.SampleOf(numbers, job))
            : Sample.ScaledValues(Bands.Where(band => numbers.Contains(band.Number)), job);

    /// <summary>Gives a file's only band a name, by which the file is known too.</summary>
    internal InputImage Named(string name) => WithBands(band => band with { Name = name }) with { FileName = name };

    internal InputImage WithBands(Func<InputBand, InputBand> change) => this with { Bands = [.. Bands.Select(change)] };

    /// <summary>Keeps some bands, under new numbers. Those that only tell of fill stay too, under negative numbers.</summary>
    internal InputImage Renumbered(IReadOnlyDictionary<int, int> newNumbers)
    {
        int NumberFor(int old) => newNumbers.GetValueOrDefault(old, -old);

        var kept = Bands.Where(band => newNumbers.ContainsKey(band.Number) || ZeroFillBands.Contains(band.Number));
        return this with
        {
            Bands = [.. kept.Select(band => band with { Number = NumberFor(band.Number) })],
            ZeroFillBands = [.. ZeroFillBands.Select(NumberFor)],
        };
    }

    /// <summary>Opens a reader for one thread.</summary>
    internal IImageReader OpenReader(Grid grid) =>
        Tiles.Count > 0 ? new MosaicReader(Tiles, grid) : new SceneReader(this, grid);

    internal void CheckAgainst(Grid grid, Job job)
    {
        foreach (var raster in Rasters)
        {
            raster.CheckAgainst(grid, job);
        }
    }
}
