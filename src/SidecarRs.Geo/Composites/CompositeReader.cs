using System.Numerics.Tensors;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Series;

namespace SidecarRs.Geo.Composites;

/// <param name="Values">These are the bands of the first period, then those of the second, and so on.</param>
/// <param name="Counts">For each period, this is the number of clear observations in the band that has the fewest.</param>
internal sealed record CompositeTile(float[][] Values, float[][] Counts);

/// <summary>Computes windows of a composite. For one thread.</summary>
internal sealed class CompositeReader : IDisposable
{
    // The observations of one tile may take this much memory.
    private const int BytesPerTile = 128 << 20;

    private readonly CompositePlan plan;
    private readonly MosaicReader[] days;
    private readonly GapFiller filler;
    private readonly CancellationToken cancellation;
    private readonly List<float[]> planes = [];

    public CompositeReader(CompositePlan plan, CancellationToken cancellation)
    {
        this.plan = plan;
        this.cancellation = cancellation;

        // On a coarser grid, a file's overviews are read in place of its pixels.
        var grid = plan.Request.Grid.Resolution is null ? plan.Grid : plan.Grid.Overview(step: 1);
        days = Array.ConvertAll(plan.Days, day => new MosaicReader(day.Scenes, grid));
        filler = new GapFiller(
            [.. plan.Periods.Select(period => (period.Middle - plan.Periods[0].Start).TotalDays)],
            window: 1
        );
    }

    private CompositeMethod Method => plan.Request.Method;

    public static Tiling TilingFor(CompositePlan plan)
    {
        // While a thread computes one result, up to two more of its results wait to be written.
        const int ResultsPerThread = 3;

        int mostDays = plan.Periods.Max(period => plan.Days.Count(day => period.Contains(day.Date)));
        int observed = mostDays * (TakesWholeSpectra(plan.Request.Method) ? plan.Bands.Length : 1);
        int results = ResultsPerThread * plan.Periods.Length * (plan.Bands.Length + 1);
        var scene = plan.Days[0].Scenes[0];
        var tiling = Tiling.For(plan.Grid, scene.IsStriped, observed + results, halo: 0, BytesPerTile);
        return tiling with { GroupSide = scene.Bands.Max(band => band.Raster.SharedBlockSide) };
    }

    /// <summary>Finds the red and the near infrared band, or one band of NDVI for both.</summary>
    public static (int Red, int Nir) BandsOfGreenness(OutputBand[] bands)
    {
        int Called(string name) => Array.FindIndex(bands, band => ProductBand.IsCalled(band.Name, name));
        int Between(double low, double high) =>
            Array.FindIndex(bands, band => band.Wavelength >= low && band.Wavelength <= high);
        int Either(int one, int other) => one >= 0 ? one : other;

        var (red, nir) = (Either(Called("red"), Between(630, 690)), Either(Called("nir"), Between(790, 900)));
        return Math.Min(red, nir) >= 0 ? (red, nir)
            : Called("NDVI") is >= 0 and var ndvi ? (ndvi, ndvi)
            : throw new InputException(
                "method",
                "'greenest' needs a red and a near infrared band, or a band called NDVI; say what the bands are in 'sensor', or choose another method."
            );
    }

    public CompositeTile Read(Window window)
    {
        float[][] NewPlanes(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => GC.AllocateUninitializedArray<float>(window.Pixels))];

        float[][][] periods = Array.ConvertAll(plan.Periods, _ => NewPlanes(plan.Bands.Length));
        float[][] counts = NewPlanes(periods.Length);
        foreach (var (index, period) in plan.Periods.Index())
        {
            var within = days.Where((reader, day) => period.Contains(plan.Days[day].Date) && reader.Reaches(window));
            Reduce([.. within], window, periods[index], counts[index]);
        }

        for (int band = 0; band < plan.Bands.Length && plan.Request.FillsGaps && periods.Length > 1; band++)
        {
            filler.Fill(Array.ConvertAll(periods, bands => bands[band]), cancellation);
        }

        return new CompositeTile([.. periods.SelectMany(bands => bands)], counts);
    }

    public void Dispose() => Array.ForEach(days, day => day.Dispose());

    private static bool TakesWholeSpectra(CompositeMethod method) =>
        method is CompositeMethod.Medoid or CompositeMethod.Greenest;

    private void Reduce(MosaicReader[] within, Window window, float[][] values, float[] counts)
    {
        int[] numbers = [.. Enumerable.Range(1, values.Length)];
        if (Method == CompositeMethod.Medoid)
        {
            Compositing.Medoid(Observe(within, numbers, window), values, counts);
            return;
        }

        if (Method == CompositeMethod.Greenest)
        {
            var (red, nir) = BandsOfGreenness(plan.Bands);
            Compositing.Greenest(Observe(within, numbers, window), red, nir, values, counts);
            return;
        }

        // A file that holds several bands is decoded once for as many as fit in memory.
        long bytesPerBand = (long)sizeof(float) * window.Pixels * Math.Max(1, within.Length);
        Action<float[][], float[], float[]> reduce =
            Method == CompositeMethod.Mean ? Compositing.Mean : Compositing.Median;
        float[] ofBand = new float[window.Pixels];
        Array.Fill(counts, float.MaxValue);
        foreach (int[] some in numbers.Chunk((int)Math.Max(1, BytesPerTile / 2 / bytesPerBand)))
        {
            float[][][] observed = Observe(within, some, window);
            foreach (var (index, number) in some.Index())
            {
                reduce(Array.ConvertAll(observed, bands => bands[index]), values[number - 1], ofBand);
                TensorPrimitives.Min(counts, ofBand, counts);
            }
        }
    }

    /// <returns>For each day, a plane for each band. They are valid until the next call.</returns>
    private float[][][] Observe(MosaicReader[] within, int[] numbers, Window window)
    {
        planes.RemoveAll(plane => plane.Length != window.Pixels);
        while (planes.Count < within.Length * numbers.Length)
        {
            planes.Add(new float[window.Pixels]);
        }

        float[][][] observed = [.. planes.Chunk(numbers.Length).Take(within.Length)];
        foreach (var (day, bands) in within.Zip(observed))
        {
            cancellation.ThrowIfCancellationRequested();
            day.Read(numbers, window, bands);
        }

        return observed;
    }
}
