using System.Numerics.Tensors;
using SidecarRs.Geo.Gdal;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Rasters;

/// <summary>One or more images seen on the first one's grid. It holds no file open; each thread reads through its own <see cref="FeatureReader"/>.</summary>
public sealed record ImageSeries
{
    public required Grid Grid { get; init; }

    /// <summary>Every band but alpha, each as a feature.</summary>
    public required FeatureSet AllBands { get; init; }

    internal IReadOnlyList<RasterHeader> Images { get; init; } = [];

    internal Mask? Mask { get; init; }

    private HashSet<Band> FlaggedBad { get; init; } = [];

    /// <param name="mask">Polygons, or a raster that is not zero where pixels count.</param>
    /// <param name="extent">xmin, ymin, xmax, ymax; empty for the whole image.</param>
    public static ImageSeries Open(IReadOnlyList<Source> sources, Source? mask, IReadOnlyList<double> extent, Job job)
    {
        var images = new List<RasterHeader>();
        var features = new List<Feature>();
        var flagged = new HashSet<Band>();
        foreach (var (image, source) in sources.Index())
        {
            using var file = new RasterFile(source);
            images.Add(RasterHeader.Of(file));
            images[image].CheckAgainst(images[0].Grid, job);
            var describer = new BandDescriber(file);
            Band[] bands = [.. images[image].Bands.Select(band => describer.Describe(image, band))];
            flagged.UnionWith(bands.Where(band => describer.IsFlaggedBad(file.Bands[band.Number - 1])));
            var byLabel = bands.ToLookup(band => band.Label, StringComparer.OrdinalIgnoreCase);
            features.AddRange(bands.Select(band => new BandFeature(
                band.Label + (byLabel[band.Label].Count() > 1 ? $" #{band.Number}" : "") + (sources.Count > 1 ? $" t{image + 1}" : ""), band)));
        }

        var grid = extent.Count == 0 ? images[0].Grid : images[0].Grid.Crop(extent, "extent");
        return new ImageSeries
        {
            Grid = grid,
            AllBands = new FeatureSet(features, [.. images.Select(image => image.Bands.Count)]),
            Images = images,
            Mask = mask is null ? null : Mask.Open(mask, grid, job),
            FlaggedBad = flagged,
        };
    }

    /// <summary>The chosen bands of every image, without those that are flagged bad or missing everywhere.</summary>
    /// <param name="numbers">Counted from 1; empty for all.</param>
    public FeatureSet UsableBands(IReadOnlyList<int> numbers, Job job)
    {
        foreach (var image in Images)
        {
            if (numbers.Except(image.Bands.Select(band => band.Number)).ToArray() is [int absent, ..])
            {
                throw new InputException("bands", $"'{image.Source.Name}' has no band {absent} with data; choose from 1 to {image.Bands[^1].Number}.");
            }
        }

        BandFeature[] chosen = [.. AllBands.Features.Cast<BandFeature>().Where(feature => numbers.Count == 0 || numbers.Contains(feature.Band.Number))];
        var empty = EmptyBands([.. chosen.Select(feature => feature.Band).Where(band => !FlaggedBad.Contains(band))], job);
        var byFault = chosen.ToLookup(feature => FlaggedBad.Contains(feature.Band) ? "flagged as bad" : empty.Contains(feature.Band) ? "missing everywhere" : "");
        foreach (var (index, image) in Images.Index().Where(image => !byFault[""].Any(feature => feature.Band.Image == image.Index)))
        {
            throw image.Source.Fault(index == 0
                ? $"'{image.Source.Name}' has no valid pixel in any usable band; check its nodata value."
                : $"'{image.Source.Name}' has no valid pixel over '{Images[0].Source.Name}'; check that the two overlap, or leave it out.");
        }

        foreach (var dropped in byFault.Where(group => group.Key.Length > 0))
        {
            job.Warn($"{Phrase.Count(dropped.Count(), "band")} left out, {dropped.Key}: {Phrase.Quoted(dropped.Select(feature => feature.Name))}.");
        }

        return AllBands with { Features = [.. byFault[""]] };
    }

    /// <summary>Finds, among these images' bands, those that features from elsewhere need.</summary>
    public BoundFeatures Bind(FeatureSet features, Job job)
    {
        var source = Images[0].Source;
        var bands = BandMatcher.Match(features, AllBands, source.Parameter, job);
        Band[] unusable = [.. bands.Values.Where(FlaggedBad.Contains).Union(EmptyBands([.. bands.Values], job))];
        if (unusable.Length > 0)
        {
            throw source.Fault(
                $"the model needs {Phrase.Quoted(unusable.Select(band => band.Label))}, which '{Images[unusable[0].Image].Source.Name}' flags as bad or has no data for here; "
                + "use an image or extent with data in these bands, or train without them.");
        }

        return new BoundFeatures(this, features, bands);
    }

    /// <summary>For features that were defined on these very images.</summary>
    public BoundFeatures BindOwn(FeatureSet features) => new(this, features, features.NeededBands.ToDictionary(band => band));

    internal Tiling TilingFor(int planes) => Tiling.For(Grid, Images[0].IsStriped, planes);

    // Stops reading a band at its first valid pixel, so a sound image costs one tile.
    private HashSet<Band> EmptyBands(Band[] bands, Job job)
    {
        var empty = new HashSet<Band>();
        foreach (var image in bands.GroupBy(band => band.Image))
        {
            Band[] unseen = [.. image];
            var tiling = TilingFor(2 * unseen.Length);
            using var reader = new AlignedReader<float>(Images[image.Key], Grid);
            for (int tile = 0; tile < tiling.Count && unseen.Length > 0; tile++)
            {
                job.ThrowIfCancelled();

                // From the middle, since a scene's corners are often empty.
                float[][] values = reader.Read(Array.ConvertAll(unseen, band => band.Number), tiling[(tile + (tiling.Count / 2)) % tiling.Count]);
                unseen = [.. unseen.Where((_, band) => TensorPrimitives.IsNaNAll<float>(values[band]))];
            }

            empty.UnionWith(unseen);
        }

        return empty;
    }
}
