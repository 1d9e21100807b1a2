using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Samples;

/// <summary>Samples with their features and targets, and with where they came from. Every class has samples.</summary>
public sealed record LabelledSamples<TTarget>(
    Source Source,
    SampleSet<TTarget> Set,
    FeatureSet Features,
    SampleGrouping GroupedBy
)
{
    /// <summary>The classes that the labels stand for. A quantity has none.</summary>
    public Legend Legend { get; init; } = new([], CodesAreInvented: false);

    /// <summary>It is the same for the same labelled places or rows, whatever the features.</summary>
    public required string Fingerprint { get; init; }

    /// <summary>Each sample's position before any was left out. In a table this is its row, counted from 0.</summary>
    public required int[] Ids { get; init; }

    /// <summary>The grid that the samples lie on. It is null for a table.</summary>
    public Grid? Grid { get; init; }

    /// <summary>Where each sample lies on the grid. It is empty for a table.</summary>
    public SampleSite[] Sites { get; init; } = [];

    /// <summary>The samples' weights. It is null unless design-sample drew them, and all samples then count alike.</summary>
    public DesignWeights? Weights =>
        Design is null
            ? null
            : new DesignWeights(
                Array.ConvertAll(Sites, site => Design.OfPoint.GetValueOrDefault(site.FeatureId!.Value)),
                Design.SkippedShare
            );

    internal SampleWeights? Design { get; init; }

    /// <summary>All the labelled pixels, with those that thinning left out. It is null for a table without places.</summary>
    internal Footprint? Footprint { get; init; }

    /// <summary>For a table with coordinates, a fine grid and each row's place on it.</summary>
    internal (Grid Grid, (int Column, int Row)[] OfId)? RowPlaces { get; init; }

    /// <summary>For a table that was thinned, the features and groups of all its usable rows.</summary>
    internal (float[][] Columns, int[] Groups)? BeforeThinning { get; init; }

    /// <summary>Each sample's pixel, or the pixel at the centre of its plot.</summary>
    public (int Column, int Row)[] Places => Array.ConvertAll(Sites, site => site.Place);

    /// <summary>The names of the samples' seasons, in order of time. There are none unless each sample has its own date.</summary>
    public string[] Seasons =>
        [.. Sites.Select(site => site.Season).OfType<string>().Distinct().Order(StringComparer.Ordinal)];

    /// <summary>The mean number of pixels that were averaged into one sample.</summary>
    public double PixelsPerSample => Sites.Length == 0 ? 1 : Sites.Average(site => site.PixelCount);

    /// <summary>How far the features of a usual sample look around its centre. It is 0 if they have no windows.</summary>
    public int Reach =>
        Features.Halo > 0 && Grid is not null ? Features.Halo + (int)(Math.Sqrt(PixelsPerSample) / 2) : 0;

    /// <summary>What stays together in a split, as a noun such as "polygon".</summary>
    public string Grouping => GroupedBy.Noun;

    /// <summary>Keeps some samples, and warns of any class that then has none.</summary>
    public LabelledSamples<TTarget> WithRows(int[] rows, Job job)
    {
        var subset = this with
        {
            Set = Set.WithRows(rows),
            Sites = Grid is null ? [] : Sites.Gather(rows),
            Ids = Ids.Gather(rows),
        };
        return subset.WithoutEmptyClasses(job);
    }

    /// <param name="ids">These are some of <see cref="Ids"/>, in ascending order.</param>
    public LabelledSamples<TTarget> WithIds(int[] ids, Job job) =>
        WithRows(Array.ConvertAll(ids, id => Array.BinarySearch(Ids, id)), job);

    public LabelledSamples<TTarget> WithFeatures(int[] features) =>
        WithColumns(Features.Subset(features), columns => columns.Gather(features));

    /// <param name="compute">This turns the values of the present features into those of the new ones.</param>
    public LabelledSamples<TTarget> WithColumns(FeatureSet features, Func<float[][], float[][]> compute) =>
        this with
        {
            Set = Set with { Columns = compute(Set.Columns) },
            Features = features,
            BeforeThinning = BeforeThinning is var (columns, groups) ? (compute(columns), groups) : null,
        };

    /// <summary>Gives what a model or a feature set that learns from these samples must remember of them.</summary>
    public SeenSamples AsSeen()
    {
        var (columns, groups) = BeforeThinning ?? (Set.Columns, Set.Groups);
        return new SeenSamples(Footprint is null ? [] : [Footprint], SeenRows.Of(columns, groups));
    }

    /// <summary>Finds the samples that are in a record: by their places, and by their values where places cannot tell.</summary>
    /// <param name="seen">Its rows must have been made from these same features.</param>
    public bool[] FindIn(SeenSamples seen)
    {
        bool[] found = new bool[Set.Count];
        if (Grid is not null)
        {
            found = FindOnGrid(seen, Grid);
        }
        else if (RowPlaces is var (grid, ofId))
        {
            found = Footprints.Find(seen, grid, ofId.Gather(Ids), Source);
        }

        bool placesTell = Grid is not null && seen.Footprints.Count > 0;
        if (placesTell || seen.Rows is null)
        {
            return found;
        }

        return [.. found.Zip(seen.Rows.Find(Set.Columns), (byPlace, byValues) => byPlace || byValues)];
    }

    /// <summary>Drops the classes that have lost all their samples, and numbers the labels anew.</summary>
    internal LabelledSamples<TTarget> WithoutEmptyClasses(Job job)
    {
        var set = Set.WithoutEmptyClasses(out int[] present);
        if (present.Length >= Legend.Count)
        {
            return this;
        }

        var emptied = Legend.Names.Where((_, label) => !present.Contains(label));
        job.Warn($"No sample is left in '{Source.Name}' of {Phrase.Quoted(emptied)}.");
        return this with { Set = set, Legend = Legend.Subset(present) };
    }

    /// <summary>A plot is found if any of its pixels is.</summary>
    private bool[] FindOnGrid(SeenSamples seen, Grid grid)
    {
        bool[] found = new bool[Sites.Length];
        if (seen.Footprints.Count == 0)
        {
            return found;
        }

        bool[] ofPixels = Footprints.Find(seen, grid, [.. Sites.SelectMany(site => site.Pixels)], Source);
        int first = 0;
        foreach (var (row, site) in Sites.Index())
        {
            found[row] = ofPixels.AsSpan(first, site.PixelCount).Contains(true);
            first += site.PixelCount;
        }

        return found;
    }
}

/// <summary>Where one sample lies: in one pixel, or in a plot of several whose features were averaged.</summary>
/// <param name="Place">This is the pixel, or the centre of the plot.</param>
/// <param name="FeatureId">This is the id of its polygon or point. It is null in a raster.</param>
public readonly record struct SampleSite((int Column, int Row) Place, long? FeatureId)
{
    /// <summary>The name of its season or scene, if the samples are of several.</summary>
    public string? Season { get; init; }

    public (int Column, int Row)[] Pixels => Plot ?? [Place];

    internal int PixelCount => Plot?.Length ?? 1;

    private (int Column, int Row)[]? Plot { get; init; }

    internal static SampleSite Of(SamplePixel pixel) => new(pixel.Place, IdOf(pixel.Feature));

    internal static SampleSite OfPlot((int Column, int Row)[] pixels, long feature)
    {
        var centre = ((int)pixels.Average(pixel => pixel.Column), (int)pixels.Average(pixel => pixel.Row));
        return new SampleSite(centre, IdOf(feature)) { Plot = pixels };
    }

    private static long? IdOf(long feature) => feature < 0 ? null : feature;
}
