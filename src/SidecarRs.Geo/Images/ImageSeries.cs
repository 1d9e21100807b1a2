using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Inputs;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Images;

/// <summary>
/// One or more images seen on one grid. It holds no file open; each thread reads through its own
/// <see cref="FeatureReader"/>.
/// </summary>
public sealed partial record ImageSeries
{
    public required Grid Grid { get; init; }

    /// <summary>Every band but alpha, each as a feature.</summary>
    public required FeatureSet AllBands { get; init; }

    /// <summary>The same images without the mask and the extent.</summary>
    public ImageSeries Whole => this with { Grid = WholeGrid ?? Grid, Mask = null };

    /// <summary>The same images without the extent.</summary>
    public ImageSeries Uncropped => Uncut ?? this;

    /// <summary>The images that carry a legend. A layer of categories counts only if samples helped to make it.</summary>
    public IEnumerable<Source> ClassMaps =>
        Images
            .SelectMany(image => image.Rasters.Where(raster => image.Role != ImageRole.Layer || !raster.Seen.IsEmpty))
            .Where(raster => raster.IsClassMap)
            .Select(raster => raster.Source);

    /// <summary>All files that carry a legend, be they maps or layers of categories.</summary>
    public IEnumerable<Source> WithLegends =>
        Rasters.Where(raster => raster.IsClassMap).Select(raster => raster.Source);

    /// <summary>The samples that helped to make the images, where these are results such as probabilities or scores.</summary>
    public SeenSamples Seen => SeenSamples.FootprintsOf(Rasters.Select(raster => raster.Seen));

    /// <summary>The acquisition of the first image. Its quantity counts only if all images have it.</summary>
    public Acquisition Acquisition =>
        Images.Where(image => image.Role == Images[0].Role).DistinctBy(image => image.Acquisition.Quantity).Count() == 1
            ? Images[0].Acquisition
            : Images[0].Acquisition with
            {
                Quantity = Quantity.Unknown,
            };

    public IReadOnlyList<InputImage> Images { get; internal init; } = [];

    /// <summary>The analyst's scale and offset, unless the images had them already.</summary>
    public Scaling? GivenScaling { get; private init; }

    internal Mask? Mask { get; init; }

    private bool HasGivenDates { get; init; }

    private Grid? WholeGrid { get; init; }

    /// <summary>An extent is given in the CRS of the first input, which need not be the one that sets the grid.</summary>
    private Crs? ExtentCrs { get; init; }

    private ImageSeries? Uncut { get; init; }

    private IEnumerable<RasterHeader> Rasters => Images.SelectMany(image => image.Rasters);

    /// <summary>Opens all of some files, products or tiles.</summary>
    public static ImageSeries Open(IReadOnlyList<Source> sources, ImageReading reading, Job job)
    {
        var opened = InputOpener.Open(sources, reading, job);
        var series = Of(opened.Images, reading, job);
        if (reading.Inference == ValueInference.Full)
        {
            job.Introduce(sources[0].Parameter, series.Subject(reading));
        }

        // Recipes that have the analyst's scale in them need nothing but the tags applied, on any image.
        var remembered = reading.HintsGoIntoRecipes && opened.Given is not null ? Scaling.None : opened.Given;
        bool isRescaled = opened.Images.Any(image =>
            !image.IsProduct && image.Bands.Any(band => band.ToValues != band.Stored.Scaling)
        );
        bool needsFormat3 = opened.Images.Any(image => image.Role != ImageRole.Dates || image.IsReadByNewerRules);
        bool needsFormat2 = isRescaled || opened.Images.Count != sources.Count;
        var bands = series.AllBands with
        {
            Reading = reading.Saved with
            {
                Given = remembered,
                LowestFormat =
                    needsFormat3 ? 3u
                    : needsFormat2 ? 2u
                    : 1u,
            },
        };

        // Features that are taken over from an earlier format go on knowing their files by their order.
        bands = reading.WasSavedWithoutLayers(opened.Images.Count) ? bands with { FileNames = [] } : bands;
        var firstGiven = opened.Images.FirstOrDefault(image => image.Source == sources[0]);
        series = series with
        {
            AllBands = bands with { Reading = bands.Reading with { FillsGaps = false } },
            GivenScaling = opened.Given,
            ExtentCrs = firstGiven?.Grid.Crs,
        };
        if (reading.Gaps == GapHandling.Filled && bands.Times.Count > 1)
        {
            return series.WithGapsFilled(job);
        }

        if (reading.Gaps != GapHandling.ByTheTool && opened.Images.Any(image => image.Quality is not null))
        {
            job.Assume("Clouds are not masked; 'calibrate' can do that for one scene, and 'composite' for several.");
        }

        return series;
    }

    /// <summary>A raster that the job has written, or that needs no interpretation.</summary>
    public static ImageSeries OpenAsTagged(Source source, Job job) =>
        Open([source], ImageReading.AsTagged, job.ProgressOnly());

    /// <summary>Gives what was really seen, where gaps are being filled.</summary>
    public ImageSeries WithGapsOpen() =>
        this with
        {
            AllBands = AllBands with { Reading = AllBands.Reading with { FillsGaps = false } },
        };

    /// <summary>Gives the whole series on about every so many pixels. It is quick to read and not exact.</summary>
    public ImageSeries Overview(int step) => Whole with { Grid = Whole.Grid.Overview(step) };

    /// <summary>Limits the series to a mask and an extent.</summary>
    /// <param name="mask">Polygons, or a raster that is not zero where pixels count.</param>
    /// <param name="extent">xmin, ymin, xmax, ymax; empty for the whole image.</param>
    public ImageSeries Within(Source? mask, IReadOnlyList<double> extent, Job job)
    {
        if (extent.Count == 0)
        {
            return mask is null ? this : this with { Mask = Mask.Open(mask, Grid, job) };
        }

        var grid = Grid.Crop(InGridCrs(extent), "extent");
        var cropped = this with { Grid = grid, Mask = mask is null ? null : Mask.Open(mask, grid, job) };
        return cropped with { Uncut = Within(mask, extent: [], job) };
    }

    /// <summary>
    /// Lays further rasters on this grid. They are no dates of the series, but features may use their bands.
    /// </summary>
    public (ImageSeries Joined, FeatureSet Added) Append(IReadOnlyList<Source> sources, Job job) =>
        Append(Open(sources, ImageReading.AsTagged, job.ProgressOnly()), job);

    /// <summary>Keeps the dates of a period, and the layers. It gives null if the period has no date.</summary>
    public ImageSeries? During(Period period)
    {
        int[] steps =
        [
            .. Enumerable
                .Range(0, AllBands.Times.Count)
                .Where(step => AllBands.Times[step].Date is { } date && period.Contains(date)),
        ];
        if (steps.Length == 0)
        {
            return null;
        }

        BandFeature[] bands = [.. BandFeatures.Where(band => band.Band.IsUndated || steps.Contains(band.Band.Step))];
        int[] images = [.. bands.Select(band => band.Band.Image).Distinct().Order()];
        Band Renumbered(Band band) =>
            band with
            {
                Image = Array.IndexOf(images, band.Image),
                Step = Array.IndexOf(steps, band.Step),
            };

        var kept = AllBands with
        {
            Features = Array.ConvertAll(bands, band =>
                band with
                {
                    Band = Renumbered(band.Band),
                    Name = steps.Length > 1 ? band.Name : band.Variable,
                }
            ),
            Times = [.. steps.Select(step => AllBands.Times[step])],
            BandCounts = [.. images.Select(image => AllBands.BandCounts[image])],
            FileNames = AllBands.FileNames.Count == 0 ? [] : [.. images.Select(image => AllBands.FileNames[image])],
        };
        return this with
        {
            AllBands = kept,
            Images = [.. images.Select(image => Images[image])],
            Uncut = Uncut?.During(period),
        };
    }

    /// <summary>Gives the images without the layers beside them.</summary>
    public ImageSeries WithoutLayers() =>
        this with
        {
            AllBands = AllBands with { Features = [.. BandFeatures.Where(band => !band.Band.IsUndated)] },
        };

    /// <param name="result">This names what is made of the dates.</param>
    public void WarnThatLayersAreLeftOut(string result, Job job)
    {
        string[] layers = [.. AllBands.Names.Except(WithoutLayers().AllBands.Names)];
        if (layers.Length > 0)
        {
            job.Warn(
                $"Left out, since they have no date: {Phrase.Quoted(layers)}. Give them beside {result}, where they are layers."
            );
        }
    }

    /// <param name="features">These are the features of the other images. By default they are their bands.</param>
    public (ImageSeries Joined, FeatureSet Added) Append(ImageSeries other, Job job, FeatureSet? features = null)
    {
        other.CheckAgainst(Grid, job);

        var renumbered = new Dictionary<Band, Band>();
        foreach (var band in other.AllBands.NeededBands)
        {
            renumbered.Add(band, band with { Image = band.Image + Images.Count });
        }

        var joined = this with { Images = [.. Images, .. other.Images] };
        return (joined, (features ?? other.AllBands).Rebase(other.AllBands, renumbered));
    }

    /// <summary>A band's full width at half maximum, in nanometres, if its file says.</summary>
    public double? WidthOf(Band band) => FactsOf(band).Width;

    public InputBand FactsOf(Band band)
    {
        // Only an alpha band leaves a gap in the numbers.
        var bands = Images[band.Image].Bands;
        var usual = bands.ElementAtOrDefault(band.Number - 1);
        return usual?.Number == band.Number ? usual : bands.First(facts => facts.Number == band.Number);
    }

    /// <summary>Says how the date of a band that has one is known.</summary>
    public Basis BasisOfDate(Band band)
    {
        if (HasGivenDates)
        {
            return Basis.Given;
        }

        return (FactsOf(band).Date ?? Images[band.Image].Date) is null ? Basis.Implied : Basis.Stated;
    }

    /// <summary>What an output band that stands for this band should say of itself.</summary>
    public OutputBand Describe(BandFeature band) =>
        new(band.Name, band.Wavelength, AllBands.Times.ElementAtOrDefault(band.Band.Step)?.Date)
        {
            Width = WidthOf(band.Band),
            IsBad = FactsOf(band.Band).IsBad,
        };

    /// <summary>Every band, as an output that keeps it would declare it.</summary>
    public OutputBand[] DescribeBands() => [.. AllBands.Features.Cast<BandFeature>().Select(Describe)];

    /// <summary>A band's numbers without the scale and offset that apply to it.</summary>
    public Feature AsStored(Feature band)
    {
        var scaling = FactsOf(((BandFeature)band).Band).ToValues;
        if (scaling == Scaling.None)
        {
            return band;
        }

        return new LinearFeature(band.Name, [band], [1 / scaling.Scale], -scaling.Offset / scaling.Scale);
    }

    /// <summary>Whether each pixel lies in an area: polygons, or a raster that is not zero there.</summary>
    public bool[] Covers(Source area, IReadOnlyList<(int Column, int Row)> pixels, Job job)
    {
        var mask = Mask.Open(area, Grid, job);
        byte[][] inside = TilePipeline.Sample<MaskReader, byte>(
            TilingFor(planes: 1),
            pixels,
            planes: 1,
            job,
            mask.OpenReader,
            (reader, window) => [reader.Read(window)]
        );
        return Array.ConvertAll(inside[0], value => value != 0);
    }

    internal Tiling TilingFor(int planes, int halo = 0) => Tiling.For(Grid, Images[0].IsStriped, planes, halo);

    internal static ImageSeries Of(IReadOnlyList<InputImage> described, ImageReading reading, Job job)
    {
        var (images, bands) = SeriesFacts.LayOut(described, reading, job);

        var grid = SeriesGrid.Of(images, reading);
        var series = new ImageSeries
        {
            Grid = grid,
            WholeGrid = grid,
            AllBands = bands,
            Images = images,
            HasGivenDates = reading.Dates.Count > 0,
        };
        series.CheckAgainst(grid, job);
        SeriesGrid.WarnOfLosses(images, grid, reading, job);
        return series;
    }

    private Subject Subject(ImageReading reading)
    {
        var (firstWanted, lastWanted) = reading.WantedDays;
        var dates = AllBands.Times.Select(time => time.Date).OfType<DateTime>();
        string[] days =
        [
            .. dates
                .Where(date => !(date.Date < firstWanted || date.Date > lastWanted))
                .Order()
                .Select(Dates.Format)
                .Distinct(),
        ];
        InputImage[] scenes = [.. Images.Where(image => image.Role == Images[0].Role)];
        string name =
            scenes.Length == 1 && scenes[0].Rasters.Count() == 1 ? scenes[0].FileName
            : scenes.DistinctBy(scene => scene.Sensor).ToArray() is [{ Sensor: { } sensor }] ? sensor.Title
            : scenes.Length == 1 ? scenes[0].FileName
            : Phrase.Count(scenes.Length, "image");
        return new Subject(name, days.Length > 1 ? $"{days[0]} to {days[^1]}" : days.FirstOrDefault());
    }

    private ImageSeries WithGapsFilled(Job job)
    {
        job.Describe(
            "Clouds were masked wherever a scene had a quality band, and gaps were filled by linear interpolation in time."
        );
        var clear = new CloudMasking { Margin = CloudMasking.UsualMargin }.Apply(this, job);
        if (job.Listener is not null)
        {
            FilledSeries.WarnOfGaps(clear, job);
        }

        return clear with
        {
            AllBands = AllBands with { Reading = AllBands.Reading with { FillsGaps = true } },
        };
    }

    private IReadOnlyList<double> InGridCrs(IReadOnlyList<double> extent)
    {
        using var transform = CrsTransform.Between(ExtentCrs, Grid.Crs, Images[0].Source);
        if (
            transform is null
            || extent is not [var west, var south, var east, var north]
            || west >= east
            || south >= north
        )
        {
            return extent;
        }

        double[] x = [west, east, west, east];
        double[] y = [south, south, north, north];
        transform.Apply(x, y);
        return [x.Min(), y.Min(), x.Max(), y.Max()];
    }

    private void CheckAgainst(Grid grid, Job job)
    {
        foreach (var image in Images)
        {
            image.CheckAgainst(grid, job);
        }
    }
}
