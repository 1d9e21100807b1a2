using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Samples;

/// <summary>Samples with their feature values, and what the labels and columns mean. Every class has samples.</summary>
/// <param name="Grouping">What stays together in a split, as a noun: "polygon".</param>
/// <param name="Pixels">One per sample; empty for a table.</param>
public sealed record LabelledSamples(Source Source, SampleSet Set, Legend Legend, FeatureSet Features, string Grouping, SamplePixel[] Pixels)
{
    public static LabelledSamples Extract(BoundFeatures features, SampleSource samples, Job job) =>
        Extract(features, SampleLocator.Locate(samples, features.Images.Grid, job.Part(0, 0.2)), job.Part(0.2, 1));

    public static LabelledSamples Extract(BoundFeatures features, SamplePixels located, Job job)
    {
        float[][] columns = features.At(located.Places, job);
        int[] complete = CompleteRows(columns);
        var kept = located.Keep(complete, "on missing or masked pixels", "check the image's nodata value, its bands and the mask", job);
        var set = new SampleSet(
            Array.ConvertAll(columns, column => column.Gather(complete)), kept.Labels, Array.ConvertAll(kept.Pixels, pixel => pixel.Group), kept.Legend.Names);
        return new LabelledSamples(kept.Source, set, kept.Legend, features.Features, kept.Grouping, kept.Pixels).WithoutEmptyClasses(job);
    }

    public LabelledSamples WithFeatures(int[] features) => this with { Set = Set.WithFeatures(features), Features = Features.Subset(features) };

    internal static int[] CompleteRows(float[][] columns)
    {
        bool[] missing = new bool[columns[0].Length];
        foreach (float[] column in columns)
        {
            for (int row = 0; row < column.Length; row++)
            {
                missing[row] |= float.IsNaN(column[row]);
            }
        }

        return [.. Enumerable.Range(0, missing.Length).Where(row => !missing[row])];
    }

    internal LabelledSamples WithoutEmptyClasses(Job job)
    {
        var set = Set.WithoutEmptyClasses(out int[] present);
        if (present.Length < Legend.Count)
        {
            job.Warn($"No sample is left in '{Source.Name}' of {Phrase.Quoted(Legend.Names.Where((_, label) => !present.Contains(label)))}.");
        }

        return this with { Set = set, Legend = Legend.Subset(present), Pixels = [.. Pixels.Zip(set.Labels, (pixel, label) => pixel with { Label = label })] };
    }
}
