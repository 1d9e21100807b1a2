using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Independence;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Geo.Samples;

/// <summary>Samples with their feature values, and what the labels and columns mean. Every class has samples.</summary>
/// <param name="Pixels">One per sample; empty for a table.</param>
public sealed record LabelledSamples(
    Source Source,
    SampleSet Set,
    Legend Legend,
    FeatureSet Features,
    SampleGrouping GroupedBy,
    SamplePixel[] Pixels
)
{
    // Samples are held in memory, and this many floats take 2 GB.
    private const long MostValues = 500_000_000;

    /// <summary>The same for the same labelled places or rows, whatever the features.</summary>
    public required string Fingerprint { get; init; }

    /// <summary>The grid that the pixels are on; null for a table.</summary>
    public Grid? Grid { get; init; }

    /// <summary>Each sample's position before those with missing values were left out; ascending.</summary>
    public required int[] Ids { get; init; }

    /// <summary>Where the samples lie, with those that thinning left out; null for a table without places.</summary>
    public SeenGround? Labelled { get; init; }

    /// <summary>Of a table with coordinates: a fine grid, and each row's place on it, by <see cref="Ids"/>.</summary>
    internal (Grid Grid, (int Column, int Row)[] OfId)? RowPlaces { get; init; }

    /// <summary>Of a table that was thinned: the features and groups of all its usable rows.</summary>
    public (float[][] Columns, int[] Groups)? BeforeThinning { get; init; }

    public (int Column, int Row)[] Places => Array.ConvertAll(Pixels, pixel => pixel.Place);

    /// <summary>What stays together in a split, as a noun: "polygon".</summary>
    public string Grouping => GroupedBy.Noun;

    /// <summary>Finds the samples' pixels on the images, and computes the features there.</summary>
    public static LabelledSamples Extract(BoundFeatures features, SampleSource samples, Job job)
    {
        var plan = job.Plan();
        var locating = plan.Add(1);
        var reading = plan.Add(4);

        var located = SampleLocator.Locate(samples, features.Images.Grid, locating.Begin());
        return Extract(features, located, reading.Begin());
    }

    /// <summary>Computes the features at the pixels, and leaves out the pixels where one is missing.</summary>
    public static LabelledSamples Extract(BoundFeatures features, SamplePixels located, Job job)
    {
        CheckSize(located, features.Features);
        return Of(features, located, features.At(located.Places, job), job);
    }

    /// <param name="columns">The features at the pixels.</param>
    public static LabelledSamples Of(BoundFeatures features, SamplePixels located, float[][] columns, Job job)
    {
        int[] complete = SampleSet.CompleteRows(columns);
        string reason = DescribeMissing(features.Features, columns);
        var kept = located.Keep(complete, reason, "check the image's nodata value, its bands and the mask", job);

        float[][] keptColumns = Array.ConvertAll(columns, column => column.Gather(complete));
        int[] groups = Array.ConvertAll(kept.Pixels, pixel => pixel.Group);
        int[] pieces = Array.ConvertAll(kept.Pixels, pixel => pixel.Piece);
        var set = new SampleSet(keptColumns, kept.Labels, groups, kept.Legend.Names) { Pieces = pieces };
        var samples = new LabelledSamples(kept.Source, set, kept.Legend, features.Features, kept.GroupedBy, kept.Pixels)
        {
            Fingerprint = located.Fingerprint,
            Ids = complete,
            Grid = features.Images.Grid,
            Labelled = Ground.Remember(features.Images.Grid, LabelledPixels(features, kept, job)),
        };
        return samples.WithoutEmptyClasses(job);
    }

    /// <param name="ids">Some of <see cref="Ids"/>, ascending.</param>
    public LabelledSamples WithIds(int[] ids, Job job)
    {
        int[] rows = Array.ConvertAll(ids, id => Array.BinarySearch(Ids, id));
        SamplePixel[] pixels = Pixels.Length == 0 ? [] : Pixels.Gather(rows);
        var subset = this with { Set = Set.WithRows(rows), Pixels = pixels, Ids = ids };
        return subset.WithoutEmptyClasses(job);
    }

    public LabelledSamples WithFeatures(int[] features) =>
        WithColumns(Features.Subset(features), columns => columns.Gather(features));

    /// <param name="compute">From the values of the present features to those of the new ones.</param>
    public LabelledSamples WithColumns(FeatureSet features, Func<float[][], float[][]> compute) =>
        this with
        {
            Set = Set with { Columns = compute(Set.Columns) },
            Features = features,
            BeforeThinning = BeforeThinning is var (columns, groups) ? (compute(columns), groups) : null,
        };

    /// <summary>What a model or a feature set that learns from these samples must remember of them.</summary>
    public SeenSamples AsSeen()
    {
        var (columns, groups) = BeforeThinning ?? (Set.Columns, Set.Groups);
        return new SeenSamples(Labelled is null ? [] : [Labelled], SeenRows.Of(columns, groups));
    }

    /// <summary>Which of the samples are in a record: by their places, and by their values where places cannot tell.</summary>
    /// <param name="seen">Its rows must go by these features.</param>
    public bool[] FindIn(SeenSamples seen)
    {
        bool[] found = new bool[Set.Count];
        if (Grid is not null)
        {
            found = Ground.Find(seen, Grid, Places, Source);
        }
        else if (RowPlaces is var (grid, ofId))
        {
            found = Ground.Find(seen, grid, ofId.Gather(Ids), Source);
        }

        bool placesTell = Grid is not null && seen.Grounds.Count > 0;
        if (placesTell || seen.Rows is null)
        {
            return found;
        }

        return [.. found.Zip(seen.Rows.Find(Set.Columns), (byPlace, byValues) => byPlace || byValues)];
    }

    /// <summary>The pixels that thinning passed over are too like the drawn ones to judge them, unless they are masked.</summary>
    private static PixelSet LabelledPixels(BoundFeatures features, SamplePixels kept, Job job)
    {
        if (kept.BeforeThinning is not var (all, _))
        {
            return new PixelSet(kept.Places);
        }

        if (features.Images.Mask is not null)
        {
            var firstFeature = features.Images.BindOwn(features.Features.Subset([0]));
            all.KeepTiles(SampleSet.CompleteRows(firstFeature.At(all.TilePixels, job.Silent())));
        }

        return all;
    }

    /// <summary>Drops the classes that have lost all their samples, and renumbers the labels.</summary>
    internal LabelledSamples WithoutEmptyClasses(Job job)
    {
        var set = Set.WithoutEmptyClasses(out int[] present);
        if (present.Length < Legend.Count)
        {
            var emptied = Legend.Names.Where((_, label) => !present.Contains(label));
            job.Warn($"No sample is left in '{Source.Name}' of {Phrase.Quoted(emptied)}.");
        }

        SamplePixel[] relabelled = [.. Pixels.Zip(set.Labels, (pixel, label) => pixel with { Label = label })];
        return this with { Set = set, Legend = Legend.Subset(present), Pixels = relabelled };
    }

    private static void CheckSize(SamplePixels located, FeatureSet features)
    {
        if ((long)located.Pixels.Length * features.Count > MostValues)
        {
            throw located.Source.Fault(
                $"{located.Pixels.Length:N0} samples of {features.Count:N0} features are more than the limit of "
                    + $"{MostValues:N0} values; use fewer features, or lower 'max-samples'."
            );
        }
    }

    /// <summary>
    /// Why samples are incomplete. A formula can be undefined where its bands have data, so the computed features
    /// that are missing more often than the most complete one are named.
    /// </summary>
    private static string DescribeMissing(FeatureSet features, float[][] columns)
    {
        const string NoData = "on missing or masked pixels";

        int[] missing = Array.ConvertAll(columns, column => column.Count(float.IsNaN));
        int fewestMissing = missing.Min();
        var undefined = new List<string>();
        foreach (var (index, feature) in features.Features.Index())
        {
            if (missing[index] > fewestMissing && feature is not BandFeature)
            {
                undefined.Add($"'{feature.Name}'");
            }
        }

        return undefined.Count == 0 ? NoData : $"{NoData} or without a value for {Phrase.List(undefined, most: 4)}";
    }
}
