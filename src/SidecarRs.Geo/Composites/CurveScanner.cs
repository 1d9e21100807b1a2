using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Curves;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Composites;

/// <summary>Gives every pixel's clear observations, on all days of a composite's plan, to an analysis along time.</summary>
/// <param name="derived">If there is such a feature of the first day's bands, it is analysed in place of the bands.</param>
public sealed class CurveScanner(CompositePlan plan, FeatureSet? derived)
{
    // The curves of so many pixels are gathered in one go, since one pixel's values lie far apart in memory.
    private const int PixelsPerRun = 16;
    private const int RunsPerTask = 16;

    // The results of a part may take this many values.
    private const int MostResults = 20_000_000;

    private readonly FeatureSet? ofPlansBands = derived?.WithBandsReplaced(band =>
        band with
        {
            Band = band.Band with { Number = 1 + Array.FindIndex(plan.BandsOfFirstDay, own => own.Band == band.Band) },
        }
    );

    public CompositePlan Plan => plan;

    /// <summary>All days of the series, as <see cref="Calendar"/> counts them.</summary>
    public double[] Days { get; } = Array.ConvertAll(plan.Days, day => Calendar.DayOf(day.Date));

    /// <summary>The names of a curve's bands.</summary>
    public string[] Names { get; } =
        derived is null ? [.. plan.Bands.Select(band => band.Name)] : [derived.Features[0].Variable];

    public Grid Grid => plan.Grid.Crop(plan.Window);

    private int[] BandsToRead =>
        ofPlansBands is null
            ? [.. Enumerable.Range(1, plan.Bands.Length)]
            : [.. ofPlansBands.NeededBands.Select(band => band.Number)];

    /// <summary>Cuts the grid into parts whose observations and results fit in memory.</summary>
    public Tiling TilingFor(int resultCount)
    {
        int planes = Days.Length * Names.Length;
        long values = Math.Min(CompositePart.MostValues, (long)MostResults * planes / resultCount);
        var tiling = Tiling.For(
            Grid,
            plan.Days[0].Scenes[0].IsStriped,
            planes,
            halo: 0,
            bytes: (int)(values * sizeof(float))
        );
        return tiling with { IsPart = plan.Request.Part is not null };
    }

    /// <param name="write">It is given each tile with one plane for each result.</param>
    /// <returns>How many pixels were analysed, and how many were seen clear but too seldom.</returns>
    public (long Analysed, long TooSeldom) Run(
        Func<ICurveAnalysis> open,
        int resultCount,
        Action<Window, float[][]> write,
        Job job
    )
    {
        MakeRoom();
        var tiling = TilingFor(resultCount);
        using var observations = Open(tiling[0].Pixels);
        using var workers = new ThreadLocal<Worker>(() => new Worker(this, open(), resultCount), trackAllValues: true);
        foreach (var (index, tile) in tiling.InOrderOfWork().Index())
        {
            float[][] results =
            [
                .. Enumerable.Range(0, resultCount).Select(_ => Enumerable.Repeat(float.NaN, tile.Pixels).ToArray()),
            ];
            var steps = job.Step(index, tiling.Count).Plan();
            var (reading, analysing) = (steps.Add(1), steps.Add(1));
            if (Observe(observations, tile, reading.Begin()) is { } observed)
            {
                const int PixelsPerTask = PixelsPerRun * RunsPerTask;
                analysing
                    .Begin()
                    .Repeat(Lattice.StepsToCover(tile.Pixels, PixelsPerTask), task =>
                        workers.Value!.Analyse(
                            observed,
                            task * PixelsPerTask,
                            Math.Min(tile.Pixels, (task + 1) * PixelsPerTask),
                            results
                        )
                    );
            }

            write(tile, results);
        }

        return (workers.Values.Sum(worker => worker.Analysed), workers.Values.Sum(worker => worker.TooSeldom));
    }

    /// <summary>Reads one pixel's curve, for a chart.</summary>
    public Curve CurveAt((int Column, int Row) pixel, Job job)
    {
        using var observations = Open(pixels: 1);
        var curve = new Curve(Days, Names.Length);
        Observe(observations, new Window(pixel.Column, pixel.Row, 1, 1), job.Silent())
            ?.Gather(first: 0, [curve], new float[Names.Length]);
        return curve;
    }

    /// <summary>The first looks at hundreds of scenes take as much memory as the observations will.</summary>
    private void MakeRoom()
    {
        const int ManyScenes = 100;

        var samples = plan.Scenes.Select(scene => scene.Sample).Distinct().ToArray();
        if (samples.Length >= ManyScenes)
        {
            Array.ForEach(samples, sample => sample.Forget());
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private PartObservations Open(int pixels) =>
        new(plan, checked(Days.Length * Names.Length * pixels)) { Derived = ofPlansBands };

    /// <returns>Null if no scene reaches the tile.</returns>
    private Observed? Observe(PartObservations observations, Window tile, Job job)
    {
        var window = tile.Shift(plan.Window.X, plan.Window.Y);
        var reaching = plan
            .Days.Select(day => day.Within(window))
            .Index()
            .Where(day => day.Item.Scenes.Length > 0)
            .ToArray();
        if (reaching.Length == 0)
        {
            return null;
        }

        var part = new CompositePart(Period: 0, window, Array.ConvertAll(reaching, day => day.Item), Names.Length);
        observations.Observe(part, BandsToRead, job);
        return new Observed(observations, part, Array.ConvertAll(reaching, day => day.Index));
    }

    /// <param name="Steps">These are the places of the part's days among all days.</param>
    private sealed record Observed(PartObservations Observations, CompositePart Part, int[] Steps)
    {
        /// <summary>Fills the curves of some neighbouring pixels.</summary>
        /// <param name="ofDay">It has room for all their bands on one day.</param>
        public void Gather(int first, ReadOnlySpan<Curve> curves, float[] ofDay)
        {
            int bands = Part.BandsAtOnce;
            for (int day = 0; day < Steps.Length; day++)
            {
                for (int band = 0; band < bands; band++)
                {
                    var values = Observations.Plane(Part, day, band).Slice(first, curves.Length);
                    for (int pixel = 0; pixel < values.Length; pixel++)
                    {
                        ofDay[(pixel * bands) + band] = values[pixel];
                    }
                }

                for (int pixel = 0; pixel < curves.Length; pixel++)
                {
                    curves[pixel].Add(Steps[day], ofDay.AsSpan(pixel * bands, bands));
                }
            }
        }
    }

    private sealed class Worker(CurveScanner scanner, ICurveAnalysis analysis, int resultCount)
    {
        private readonly Curve[] curves =
        [
            .. Enumerable.Range(0, PixelsPerRun).Select(_ => new Curve(scanner.Days, scanner.Names.Length)),
        ];
        private readonly float[] ofDay = new float[PixelsPerRun * scanner.Names.Length];
        private readonly float[] ofPixel = new float[resultCount];

        public long Analysed { get; private set; }

        public long TooSeldom { get; private set; }

        public void Analyse(Observed observed, int first, int end, float[][] results)
        {
            for (int start = first; start < end; start += PixelsPerRun)
            {
                int length = Math.Min(PixelsPerRun, end - start);
                Array.ForEach(curves, curve => curve.Clear());
                observed.Gather(start, curves.AsSpan(0, length), ofDay);
                for (int pixel = 0; pixel < length; pixel++)
                {
                    Analyse(curves[pixel], start + pixel, results);
                }
            }
        }

        private void Analyse(Curve curve, int pixel, float[][] results)
        {
            Array.Fill(ofPixel, float.NaN);
            if (!analysis.Analyse(curve, ofPixel))
            {
                TooSeldom += curve.Count > 0 ? 1 : 0;
                return;
            }

            Analysed++;
            for (int result = 0; result < ofPixel.Length; result++)
            {
                results[result][pixel] = ofPixel[result];
            }
        }
    }
}
