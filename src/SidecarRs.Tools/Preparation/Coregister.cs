using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Change;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Spectra;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Preparation;

internal sealed class Coregister()
    : Tool<Coregister.Options, Coregister.Result>(
        "coregister",
        "Co-register to a reference",
        ToolGroups.Preparation,
        """
        Finds how far an image is shifted against a reference, to a fraction of a pixel, and resamples it onto the reference's grid without that shift.

        It finds one shift for the whole image, and no rotation or distortion. The shift is how far the image lay to the right and down, in the reference's pixels.
        """
    )
{
    private const int WindowSide = 256;
    private const int WindowsAcross = 4;
    private const double WeakestCorrelation = 0.3;

    // The spread is measured in pixels.
    private const double LargestSpread = 0.5;

    protected override string[] Keywords => ["align", "register", "shift", "resample", "warp"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var matching = plan.Add(3, "Matching");
        var resampling = plan.Add(7, "Resampling");

        var ofReference = new ReadingOptions { Nodata = options.Reading.Nodata, KeepFill = options.Reading.KeepFill };
        var reference = ofReference.OpenOne(options.Reference, Numbers(options.ReferenceBand), job);
        var image = options.Reading.OpenOne(options.Input, Numbers(options.Band), job);

        // This call only checks that the two overlap, and that their CRSs can be related.
        reference.Append(image, job);
        var still = BandToMatch(reference, options.ReferenceBand, "reference-band", job);
        var moving = BandToMatch(image, options.Band, "band", job);

        var windows = Windows(image, reference);
        var found = matching.Begin().Map(windows.Length, index => ShiftIn(windows[index], still, moving, job));
        Shift[] shifts = [.. found.OfType<Shift>().Where(shift => shift.Correlation >= WeakestCorrelation)];
        if (shifts.Length == 0)
        {
            throw options
                .Input[0]
                .Fault(
                    $"no part of '{options.Input[0].Name}' matches '{options.Reference[0].Name}'; check that the two overlap, and choose alike bands in 'band' and 'reference-band'."
                );
        }

        double x = Median(shifts, shift => shift.X);
        double y = Median(shifts, shift => shift.Y);
        double spread = Median(shifts, shift => double.Hypot(shift.X - x, shift.Y - y));
        if (spread > LargestSpread)
        {
            job.Warn(
                $"The shift differs by about {spread:0.0} pixels from place to place, so one shift does not align the images; georeference with control points instead."
            );
        }

        job.Log(
            $"'{moving.Features.Names[0]}' lies {x:0.00} pixels to the right of '{still.Features.Names[0]}' and {y:0.00} below it, by {Phrase.Count(shifts.Length, "window")}."
        );

        // The image is read where it lies, and written where the reference does.
        var shifted = reference.Grid with { Transform = reference.Grid.Transform.StartingAt(x, y) };
        ResampledImage Open(BoundFeatures bands) => new(bands, shifted, options.Resampling, job);
        ResampledImage.Write(image, reference.Grid, Open, options.Output, resampling.Begin());
        return new Result([x, y], x, y, Median(shifts, shift => shift.Correlation));
    }

    private static double Median(Shift[] shifts, Func<Shift, double> value) =>
        new Quantiles(shifts.Select(shift => (float)value(shift)))[0.5];

    // Red looks much the same in every season, and most sensors have it.
    private static BoundFeatures BandToMatch(ImageSeries image, int? number, string parameter, Job job)
    {
        var usable = image.UsableBands(number is int given ? [given] : [], job.ProgressOnly(), parameter);
        var red = new Spectrum(image.AllBands, usable, step: 0, ReadingOptions.NoHints, job).KnownWithRole(
            BandRole.Red
        );
        return image.BindOwn(usable with { Features = [red ?? usable.Features[0]] });
    }

    private static Shift? ShiftIn(Window window, BoundFeatures still, BoundFeatures moving, Job job)
    {
        using var stillReader = still.OpenReader(job);
        using var movingReader = new ResampledImage(moving, still.Images.Grid, Interpolation.Cubic, job);
        float[] reference = stillReader.Read(window)[0];
        float[] image = movingReader.Read(window)[0];
        return ShiftFinder.Find(new Planes([reference, image], window.Width, window.Height), job.Cancellation);
    }

    /// <summary>Spread over the part of the reference that the image covers.</summary>
    private static Window[] Windows(ImageSeries image, ImageSeries reference)
    {
        double[] x = [0, image.Grid.Width, 0, image.Grid.Width];
        double[] y = [0, 0, image.Grid.Height, image.Grid.Height];
        using var toReference = new PixelMapping(image.Grid, reference.Grid, reference.Images[0].Source);
        toReference.Apply(x, y);

        var columns = x.Select(column => (int)Math.Clamp(column, 0, reference.Grid.Width - 1));
        var rows = y.Select(row => (int)Math.Clamp(row, 0, reference.Grid.Height - 1));
        var shared = Window.Around(columns.Zip(rows));
        return
        [
            .. from top in EvenStarts(shared.Y, shared.Height)
            from left in EvenStarts(shared.X, shared.Width)
            select new Window(left, top, WindowSide, WindowSide).Intersect(shared),
        ];
    }

    private static IEnumerable<int> EvenStarts(int first, int length)
    {
        int count = Math.Min(WindowsAcross, ((length - 1) / WindowSide) + 1);
        if (count == 1)
        {
            return [first];
        }

        return Enumerable.Range(0, count).Select(index => first + (index * (length - WindowSide) / (count - 1)));
    }

    private static int[] Numbers(int? band) => band is int number ? [number] : [];

    internal sealed record Options : ToolOptions
    {
        [Parameter("Image", "The image to move.", Kind = Kind.Raster)]
        public required Source[] Input { get; init; }

        [Parameter("Reference", "The image that stays. Its grid is the result's.", Kind = Kind.Raster)]
        public required Source[] Reference { get; init; }

        [Parameter(
            "Band to match",
            "By default red, or else the first.",
            Kind = Kind.Band,
            Parents = ["input"],
            Advanced = true,
            Minimum = 1
        )]
        public int? Band { get; init; }

        [Parameter(
            "Its partner in the reference",
            "By default red, or else the first.",
            Kind = Kind.Band,
            Parents = ["reference"],
            Advanced = true,
            Minimum = 1
        )]
        public int? ReferenceBand { get; init; }

        [Parameter(
            "Resampling",
            "The nearest pixel keeps spectra as they are, but cannot remove a fraction of a pixel."
        )]
        public Interpolation Resampling { get; init; } = Interpolation.Cubic;

        [Include]
        public ReadingOptions Reading { get; init; } = new();

        [Parameter("Co-registered image", "On the reference's grid.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }
    }

    /// <param name="Shift">X and y.</param>
    internal sealed record Result(
        double[] Shift,
        [property: Scalar("Shift to the right")] double ShiftX,
        [property: Scalar("Shift down")] double ShiftY,
        [property: Scalar("Correlation")] double Correlation
    );
}
