using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Methods.Automatic;
using SidecarRs.Methods.Context;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Spectra;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Live;

/// <summary>A session's image: the features that describe its pixels, and their values in the present view.</summary>
internal sealed class LiveImage
{
    /// <summary>The radius is in pixels. Features are held with this margin.</summary>
    public const int SmoothingRadius = 7;

    // A large screen's map. As three bytes a pixel it still fits one gRPC message.
    private const int MostViewPixels = 1_300_000;
    private const int MostViewValues = 32_000_000;

    // Enough to tell the classes' shares, and each stroke classifies them anew.
    private const int SurveyedPixels = 4000;

    private readonly Source? mask;
    private (Viewport Viewport, HeldTiles Tiles)? held;

    public LiveImage(ImageOptions options, Job job)
    {
        mask = options.Mask;

        // The files may have been replaced since another session read them.
        DecodedBlocks.Forget();
        Images = (options with { Reading = options.Reading.FillingGaps() }).Open(job);
        Bands = ImageOptions.Bind(Images, features: null, options.Bands, categories: [], job).Features;
        Survey = Images.SampleWithNeighbours(Bands.Features, job);
        if (Survey.Count == 0)
        {
            throw options
                .Input[0]
                .Fault(
                    $"'{options.Input[0].Name}' has no pixel with data in all its bands; check its nodata value and the mask."
                );
        }

        Recipe = new AutoFeatures(Images.AllBands, Bands, Survey, ReadingOptions.NoHints, job);
        Features = Recipe.OfThePixel;
        Surveyed = Array.ConvertAll(Survey.Compute(Features, job), values => values.Spread(SurveyedPixels));
        Smoothing = Smoothing.Of(SmoothingRadius, Recipe.Guide, Features.Features);

        var spectrum = new Spectrum(Images.AllBands, Bands, step: 0, ReadingOptions.NoHints, job.Silent());
        Composites = [.. ColourComposite.AllOf(Images, spectrum, Survey)];
    }

    public ImageSeries Images { get; }

    /// <summary>All of the image as it was seen, for looking at: no gap is filled, and the study area does not count.</summary>
    public ImageSeries Seen => Images.Whole.WithGapsOpen();

    public Grid Grid => Images.Grid;

    public FeatureSet Bands { get; }

    /// <summary>A sample of the bands, from all over the image.</summary>
    public NeighbourSample Survey { get; }

    public AutoFeatures Recipe { get; }

    /// <summary>The recipe's components come first, and then its bands.</summary>
    public FeatureSet Features { get; }

    /// <summary>The features at pixels from all over the image.</summary>
    public float[][] Surveyed { get; }

    public Smoothing Smoothing { get; }

    public ColourComposite[] Composites { get; }

    /// <param name="extent">xmin, ymin, xmax, ymax; empty for the whole image.</param>
    public Viewport ViewportOf(double[] extent) =>
        Viewport.Of(Grid, extent, Math.Min(MostViewPixels, MostViewValues / Features.Count));

    /// <summary>Any features of the image, on the viewport's own pixels.</summary>
    public BoundFeatures Bind(FeatureSet features, Viewport viewport, Job job)
    {
        var images =
            viewport.Step == 1 ? Images : Images.Overview(viewport.Step).Within(mask, extent: [], job.Silent());
        return images.BindOwn(features);
    }

    /// <summary>The features in a viewport. They are kept until another is asked for.</summary>
    public HeldTiles TilesOf(Viewport viewport, Job job)
    {
        if (held?.Viewport != viewport)
        {
            held = (viewport, new HeldTiles(Bind(Features, viewport, job), viewport.Tiles, SmoothingRadius));
        }

        return held.Value.Tiles;
    }

    /// <summary>Gives one array for each feature. A stroke lies in the view, so it needs no reading.</summary>
    public float[][] At((int Column, int Row)[] places, Job job)
    {
        var tiles = held is { Viewport.Step: 1 } view ? view.Tiles : null;
        return KnownValues.Complete(
            places,
            Features.Count,
            place =>
                Grid.Bounds.Contains(place.Column, place.Row)
                    ? tiles?.Find(place)
                    : KnownValues.Missing(Features.Count),
            unknown => Images.BindOwn(Features).At(unknown, job)
        );
    }

    /// <summary>Refuses a point that misses the image.</summary>
    public (int Column, int Row) PixelUnder((double X, double Y) point, string parameter)
    {
        var (column, row) = Grid.PixelPlace(point.X, point.Y);
        if (!Grid.Bounds.Contains(column, row))
        {
            throw new InputException(parameter, "the point lies outside the image; choose one on it.");
        }

        return ((int)column, (int)row);
    }
}
