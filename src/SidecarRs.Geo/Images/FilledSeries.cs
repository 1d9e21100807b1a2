using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Series;

namespace SidecarRs.Geo.Images;

/// <summary>Fills the gaps of a series while it is read, for the features that need every date of every pixel.</summary>
internal sealed class FilledSeries
{
    private const int InspectedSide = 100;

    private readonly (Band[] Dates, GapFiller Filler)[] variables;

    /// <param name="needed">All dates of these bands' variables are read.</param>
    public FilledSeries(FeatureSet allBands, Band[] needed)
    {
        double[] days = allBands.Days;
        var wanted = allBands.Reading.FillsGaps
            ? VariablesOf(allBands).Where(dates => dates.Intersect(needed).Any())
            : [];
        variables =
        [
            .. wanted.Select(dates => (dates, new GapFiller([.. dates.Select(band => days[band.Step])], window: 1))),
        ];
        Bands = [.. needed.Union(variables.SelectMany(variable => variable.Dates))];
    }

    public Band[] Bands { get; }

    /// <returns>The bands of each variable, in order of time.</returns>
    public static IEnumerable<Band[]> VariablesOf(FeatureSet allBands) =>
        allBands
            .Features.Cast<BandFeature>()
            .Where(band => !band.Band.IsUndated)
            .GroupBy(band => band.Variable, band => band.Band)
            .Select(dates => dates.OrderBy(band => band.Step).ToArray());

    /// <summary>A filled value is a guess, so the analyst is told how many there are.</summary>
    /// <param name="clear">This is the series without its clouds, and not yet filled.</param>
    public static void WarnOfGaps(ImageSeries clear, Job job)
    {
        Feature[] dates =
        [
            .. clear.AllBands.Features.Where(band => band.Steps.Length > 0).DistinctBy(band => band.Steps[0]),
        ];
        var overview = clear.Overview(
            Lattice.StepsToCover(Math.Max(clear.Grid.Width, clear.Grid.Height), InspectedSide)
        );
        float[][] planes = overview
            .BindOwn(clear.AllBands with { Features = dates })
            .Thinned(InspectedSide * InspectedSide, job.Silent());
        var clearDates = Enumerable
            .Range(0, planes[0].Length)
            .Select(pixel => planes.Count(plane => !float.IsNaN(plane[pixel])));
        int[] counts = [.. clearDates.Where(count => count > 0)];
        if (counts.Any(count => count < dates.Length))
        {
            double filled = 1 - (counts.Average() / dates.Length);
            double seldom = counts.Count(count => 2 * count < dates.Length) / (double)counts.Length;
            string share = filled < 0.01 ? "Under 1%" : $"About {filled:0%}";
            string unsure =
                seldom > 0
                    ? $" {seldom:0.#%} of the pixels were seen on fewer than half of the dates; the map is least sure there."
                    : "";
            job.Guess(
                $"{share} of the series is cloud or nodata, and was filled from the dates before and after.{unsure}"
            );
        }
    }

    public void Fill(IReadOnlyDictionary<Band, float[]> values, CancellationToken cancellation)
    {
        foreach (var (dates, filler) in variables)
        {
            filler.Fill(Array.ConvertAll(dates, band => values[band]), cancellation);
        }
    }
}
