using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Independence;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Regression;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Geo.Plots;

/// <summary>Measurements with their feature values.</summary>
/// <param name="Name">Of the quantity.</param>
/// <param name="Ids">Each sample's feature, or its data row counted from 1.</param>
public sealed record MeasuredSamples(
    Source Source,
    string Name,
    ValueSet Set,
    FeatureSet Features,
    SampleGrouping GroupedBy,
    long[] Ids
)
{
    // Samples are held in memory, and this many floats take 2 GB.
    private const long MostValues = 500_000_000;

    /// <summary>The grid that the pixels are on; null for a table.</summary>
    public Grid? Grid { get; init; }

    /// <summary>For each sample, the pixels that were averaged; empty for a table.</summary>
    public (int Column, int Row)[][] Pixels { get; init; } = [];

    /// <summary>What a model must remember of them.</summary>
    public required SeenSamples AsSeen { get; init; }

    /// <summary>For each sample, the pixel at its centre.</summary>
    public (int Column, int Row)[] Centres =>
        Array.ConvertAll(Pixels, own => ((int)own.Average(one => one.Column), (int)own.Average(one => one.Row)));

    public static MeasuredSamples Extract(BoundFeatures features, PlotSource source, Job job)
    {
        var plan = job.Plan();
        var locating = plan.Add(1);
        var reading = plan.Add(4);

        var grid = features.Images.Grid;
        var located = PlotPixels.Locate(source, grid, locating.Begin());
        (int Column, int Row)[] places = [.. located.Plots.SelectMany(plot => plot.Pixels)];
        if ((long)places.Length * features.Features.Count > MostValues)
        {
            throw source.Source.Fault(
                $"{places.Length:N0} pixels of {features.Features.Count:N0} features are more than the limit of {MostValues:N0} values; use fewer features, or smaller plots."
            );
        }

        float[][] columns = features.At(places, reading.Begin());
        var (plots, rowsByPlot) = WithData(located.Plots, columns, source.Source, job);
        var (groups, pieces, groupedBy) = (located with { Plots = plots }).Group(source, job);

        // Each sample is a plot, and the rows of the columns that it is the mean of.
        var samples = rowsByPlot
            .SelectMany((rows, plot) => rows.Chunk(source.Averages ? rows.Length : 1).Select(some => (plot, some)))
            .ToArray();
        samples = samples.Gather(Draw(samples.Length, source, job, located.Density));
        int[] plotOfSample = Array.ConvertAll(samples, sample => sample.plot);
        float[] MeansOf(float[] column) => Array.ConvertAll(samples, sample => column.Gather(sample.some).Average());

        var ofSample = plots.Gather(plotOfSample);
        float[] values = Array.ConvertAll(ofSample, plot => plot.Value);
        var set = new ValueSet(Array.ConvertAll(columns, MeansOf), values, groups.Gather(plotOfSample))
        {
            Pieces = pieces.Gather(plotOfSample),
        };
        var measured = located.BeforeThinning ?? new PixelSet(plots.SelectMany(plot => plot.Pixels));
        long[] ids = Array.ConvertAll(ofSample, plot => plot.Id);
        return new MeasuredSamples(source.Source, located.Name, set, features.Features, groupedBy, ids)
        {
            Grid = grid,
            Pixels = Array.ConvertAll(samples, sample => places.Gather(sample.some)),
            AsSeen = new SeenSamples([Ground.Remember(grid, measured)]),
        };
    }

    public MeasuredSamples WithFeatures(int[] features) =>
        this with
        {
            Set = Set.WithFeatures(features),
            Features = Features.Subset(features),
        };

    public MeasuredSamples WithRows(int[] rows) =>
        this with
        {
            Set = Set.WithRows(rows),
            Ids = Ids.Gather(rows),
            Pixels = Grid is null ? [] : Pixels.Gather(rows),
        };

    /// <summary>Which of the samples are in a record: by any of their pixels, or in a table by their values.</summary>
    public bool[] FindIn(SeenSamples seen)
    {
        if (Grid is null)
        {
            return seen.Rows?.Find(Set.Columns) ?? new bool[Set.Count];
        }

        (int Column, int Row)[] all = [.. Pixels.SelectMany(own => own)];
        bool[] isSeen = Ground.Find(seen, Grid, all, Source);
        var seenPixels = all.Where((_, index) => isSeen[index]).ToHashSet();
        return Array.ConvertAll(Pixels, own => own.Any(seenPixels.Contains));
    }

    /// <summary>The positions of the samples that are kept.</summary>
    /// <param name="density">Below 1 if they were thinned already.</param>
    internal static int[] Draw(int count, PlotSource source, Job job, double density = 1)
    {
        int[] positions = [.. Enumerable.Range(0, count)];
        if (count <= source.Most || density < 1)
        {
            return positions;
        }

        WarnOfThinning(source.Source, count, source.Most, job);
        new SeededRandom(seed: 0).Shuffle(positions);
        return [.. positions.Take(source.Most).Order()];
    }

    internal static void WarnOfThinning(Source source, long count, int drawn, Job job) =>
        job.Warn(
            $"'{source.Name}' has {count:N0} samples, so {drawn:N0} were drawn at random; raise 'max-samples' to use more."
        );

    /// <summary>A plot's measurement is of all of it, so one that is mostly missing or masked is left out.</summary>
    /// <returns>The other plots with their complete pixels, and those pixels' rows in the columns.</returns>
    private static (Plot[] Plots, int[][] Rows) WithData(Plot[] plots, float[][] columns, Source source, Job job)
    {
        var complete = SampleSet.CompleteRows(columns).ToHashSet();
        var kept = new List<(Plot Plot, int[] Rows)>();
        int first = 0;
        foreach (var plot in plots)
        {
            int[] rows = [.. Enumerable.Range(first, plot.Pixels.Length).Where(complete.Contains)];
            if (2 * rows.Length >= plot.Pixels.Length)
            {
                kept.Add((plot with { Pixels = Array.ConvertAll(rows, row => plot.Pixels[row - first]) }, rows));
            }

            first += plot.Pixels.Length;
        }

        if (kept.Count == 0)
        {
            throw source.Fault(
                $"all samples in '{source.Name}' are on missing or masked pixels; check the image's nodata value, its bands and the mask."
            );
        }

        if (kept.Count < plots.Length)
        {
            job.Warn(
                $"Left out of '{source.Name}': {Phrase.Count(plots.Length - kept.Count, "sample")} wholly or mostly on missing or masked pixels."
            );
        }

        return ([.. kept.Select(one => one.Plot)], [.. kept.Select(one => one.Rows)]);
    }
}
