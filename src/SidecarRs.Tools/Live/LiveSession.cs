using System.Text.Json;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Geo.Vectors;
using SidecarRs.Methods.Automatic;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Labelling;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Framework.Running;

namespace SidecarRs.Tools.Live;

/// <summary>
/// Live work on one image, for one caller at a time. A call that is cancelled leaves it whole. Views are xmin, ymin, xmax and
/// ymax, or empty for the whole image.
/// </summary>
public sealed class LiveSession
{
    private const int MostPlaces = 100;
    private const int MostTargetPoints = 1000;

    // The tolerance is on the edge guide's axes, where a difference of 1 begins to be an edge.
    private const double UsualTolerance = 0.7;

    private readonly LiveImage image;
    private readonly LiveSamples samples;
    private readonly DatePictures pictures;
    private readonly Source? libraryFile;
    private readonly int threads;
    private LiveLibrary? library;
    private NextPlaces? nextPlaces;
    private TargetPreview? targets;

    /// <param name="request">Its tool's name appears only in messages.</param>
    public LiveSession(ToolRequest request, CancellationToken cancellation)
    {
        var binder = new ArgumentBinder(new OptionsSchema(typeof(SessionOptions)), request);
        binder.BindAllButOutputs();
        var options = (SessionOptions)binder.Options;
        threads = Math.Min(options.Threads ?? Environment.ProcessorCount, request.MostThreads);

        var recorder = new WarningRecorder(listener: null);
        image = new LiveImage(options.Image, JobFor(cancellation) with { Listener = recorder });
        samples = new LiveSamples(image, options.MaxSamples);
        pictures = new DatePictures(image);
        Colourings = pictures.Titles(JobFor(cancellation));
        libraryFile = options.Library;
        foreach (var map in image.Images.ClassMaps)
        {
            recorder.WarnFirst($"'{map.Name}' is a class map, not an image; choose the image instead.");
        }

        Warnings = [.. recorder.Warnings];
    }

    /// <summary>The warnings that opening the image gave.</summary>
    public string[] Warnings { get; }

    public ColourComposite[] Composites => image.Composites;

    public string[] Colourings { get; }

    public IEnumerable<string> Dates => image.Bands.Times.Select(time => time.Label);

    public IEnumerable<string> BandNames =>
        image
            .Images.AllBands.Features.Cast<BandFeature>()
            .Where(band => band.Steps is [0])
            .OrderBy(band => band.Band.Number)
            .Select(band => band.Variable);

    public string Recipe =>
        $"The preview is a lighter form of the automatic map: {PreviewTrainer.Trees} trees learn from {Phrase.Count(image.Features.Count, "feature")} "
        + $"of each pixel, without its surroundings, and the result is smoothed over {LiveImage.SmoothingRadius} pixels. Its accuracy is measured before the smoothing.";

    /// <param name="changes">An empty WKT removes the sample.</param>
    public void Update(IEnumerable<(long Id, string ClassName, string Wkt)> changes) => samples.Update(changes);

    /// <returns>A picture whose values count the classes from 1.</returns>
    public (LivePicture Picture, string[] Classes) PreviewMap(double[] view, CancellationToken cancellation)
    {
        var job = JobFor(cancellation);
        var viewport = image.ViewportOf(view);
        var tiles = image.TilesOf(viewport, job);
        var (labelled, classifier) = samples.Learn(job);

        byte[][] values = tiles.Map(
            job,
            () => new PreviewWorker(classifier, image.Smoothing),
            (worker, _, features) =>
                Array.ConvertAll(worker.Classify(features, job).Targets, label => (byte)(label + 1))
        );
        return (viewport.Assemble(values, channels: 1), labelled.Legend.Names);
    }

    /// <returns>JSON.</returns>
    public string Validate(CancellationToken cancellation) =>
        ToJson(SampleReview.Of(image, samples, JobFor(cancellation)));

    /// <returns>JSON.</returns>
    public string Profile((double X, double Y) point, CancellationToken cancellation) =>
        ToJson(PixelProfile.Of(image, image.PixelUnder(point, "point"), JobFor(cancellation)));

    /// <returns>JSON.</returns>
    public string Scatter(string x, string y, CancellationToken cancellation) =>
        ToJson(SampleScatter.Of(image, samples, x, y, JobFor(cancellation)));

    /// <returns>JSON.</returns>
    public string ListSpectra(CancellationToken cancellation) => ToJson(Library(JobFor(cancellation)).Listing);

    public LivePicture PreviewColours(double[] view, string colouring, int step, CancellationToken cancellation) =>
        pictures.Draw(image.ViewportOf(view), colouring, step, JobFor(cancellation));

    public NextPlace[] SuggestPlaces(int count, CancellationToken cancellation)
    {
        if (count is < 1 or > MostPlaces)
        {
            throw new InputException("count", $"{count} places cannot be suggested; ask for 1 to {MostPlaces}.");
        }

        var job = JobFor(cancellation);
        var (labelled, classifier) = samples.Learn(job);
        nextPlaces ??= new NextPlaces(image);
        return nextPlaces.Suggest(labelled, classifier, count, job);
    }

    /// <param name="tolerance">1 is the usual amount.</param>
    public (string Wkt, int Pixels) GrowRegion(
        (double X, double Y) point,
        double tolerance,
        CancellationToken cancellation
    )
    {
        if (!(tolerance > 0))
        {
            throw new InputException("tolerance", $"{tolerance} is not above zero; give 1 for the usual amount.");
        }

        var (column, row) = image.PixelUnder(point, "point");
        var square = new Window(column, row, 1, 1).Grow(RegionGrower.Reach);
        (int Column, int Row)[] places = [.. Enumerable.Range(0, square.Pixels).Select(square.PixelAt)];
        float[][] features = image.At(places, JobFor(cancellation));
        if (!FeatureColumns.CompleteRows(features).Contains(square.IndexOf(column, row)))
        {
            throw new InputException("point", "the image has no data there; choose another place.");
        }

        float[][] axes = Array.ConvertAll(image.Smoothing.Guide, axis => axis.At(features, new float[places.Length]));
        bool[] isInside = RegionGrower.Grow(axes, UsualTolerance * tolerance);
        var region = places.Where((_, pixel) => isInside[pixel]).ToHashSet();
        return (PixelOutline.Of(region, image.Grid), region.Count);
    }

    public LivePicture PreviewComponents(double[] view, CancellationToken cancellation)
    {
        const int Channels = 3;

        var job = JobFor(cancellation);
        var viewport = image.ViewportOf(view);

        // An image of one or two bands has fewer components, and is shown in grey.
        int[] shown = image.Recipe.Components.Length >= Channels ? [0, 1, 2] : [0, 0, 0];
        var channels = Array.ConvertAll(shown, feature =>
            (feature, ValueRasterWriter.DefaultStretch(new Quantiles(image.Surveyed[feature])))
        );
        return image.TilesOf(viewport, job).InColour(viewport, channels, job);
    }

    /// <param name="spectrum">Unless this is empty, it names the target in the library.</param>
    /// <param name="method">If this is empty, the default detector is used.</param>
    /// <returns>The picture, and the scores at its lowest and highest value, and the target as JSON.</returns>
    public (LivePicture Picture, double Low, double High, string Target) PreviewTarget(
        double[] view,
        (double X, double Y)[] points,
        string spectrum,
        string method,
        CancellationToken cancellation
    )
    {
        if (spectrum.Length == 0 && points.Length is 0 or > MostTargetPoints)
        {
            throw new InputException("points", $"there are {points.Length:N0}; give 1 to {MostTargetPoints:N0}.");
        }

        var job = JobFor(cancellation);
        var pixels = Array.ConvertAll(points, point => image.PixelUnder(point, "points"));
        targets ??= new TargetPreview(image, job);
        var (target, bands) =
            spectrum.Length > 0
                ? (Library(job).Find(spectrum), Library(job).Bands)
                : (targets.TargetAt(pixels, job), image.Bands);
        var (picture, low, high) = targets.Draw(image.ViewportOf(view), target, bands, DetectorNamed(method), job);
        return (picture, low, high, ToJson(NamedSpectrum.Of(target, bands)));
    }

    private static string ToJson(object answer) => JsonSerializer.Serialize(answer, ToolRun.ResultFormat);

    private static DetectorKind DetectorNamed(string method)
    {
        var kinds = Enum.GetValues<DetectorKind>()
            .Where(kind => kind != DetectorKind.Rx)
            .ToDictionary(kind => kind.Choice().Value);
        if (method.Length > 0 && !kinds.ContainsKey(method))
        {
            throw new InputException("method", $"there is no choice '{method}'; use one of {Phrase.List(kinds.Keys)}.");
        }

        return kinds.GetValueOrDefault(method);
    }

    private LiveLibrary Library(Job job) => library ??= LiveLibrary.Read(libraryFile, image, job);

    private Job JobFor(CancellationToken cancellation) =>
        new(Listener: null, threads, cancellation) { NameOf = Refusals.ParameterFor };
}
