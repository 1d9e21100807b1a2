using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;

namespace SidecarRs.Geo.Samples;

/// <summary>Reference samples that have a class for each of two dates.</summary>
public static class ChangeSamples
{
    /// <summary>Finds the samples' pixels on a from-to map, and labels each with its transition.</summary>
    public static SamplePixels Locate(SampleSource samples, Field afterField, ClassMap map, Job job)
    {
        if (map.Legend.Parts is not { } mapClasses)
        {
            throw new InputException(
                afterField.Parameter,
                $"'{map.Header.Source.Name}' is not a from-to map; "
                    + "give one from 'class-change', or leave this field empty."
            );
        }

        var before = SampleLocator.Locate(samples, map.Grid, job.Step(0, 2));
        var after = SampleLocator.Locate(samples with { TargetField = afterField }, map.Grid, job.Step(1, 2));

        // Each date may add classes that the map lacks. A union only appends, so earlier labels stay valid.
        var withBefore = LegendUnion.Of(mapClasses, before.Legend, samples.TargetField.Parameter, job);
        var classesSoFar = mapClasses with { Classes = withBefore.Classes };
        var withAfter = LegendUnion.Of(classesSoFar, after.Legend, afterField.Parameter, job);
        var allClasses = mapClasses with { Classes = withAfter.Classes };

        var laterLabels = new Dictionary<(int, int, long), int>();
        foreach (var pixel in after.Pixels)
        {
            laterLabels.TryAdd(IdentityOf(pixel), withAfter.OfReference[pixel.Label]);
        }

        int[] withBothDates = before.IndicesWhere(pixel => laterLabels.ContainsKey(IdentityOf(pixel)));
        var paired = before.Keep(withBothDates, "without a later class", "fill in both fields", job);

        int[] transitions = new int[paired.Pixels.Length];
        foreach (var (index, pixel) in paired.Pixels.Index())
        {
            int from = withBefore.OfReference[pixel.Label];
            int to = laterLabels[IdentityOf(pixel)];
            transitions[index] = ChangeLegend.Transition(from, to, allClasses.Count);
        }

        var (legend, labelOf) = ChangeLegend.Of(allClasses, transitions);
        var relabelled = paired.Pixels.Select((pixel, index) => pixel with { Label = labelOf[transitions[index]] });
        return paired with { Legend = legend, Pixels = [.. relabelled] };
    }

    /// <summary>The place alone would not do, since several reference points may share a pixel.</summary>
    private static (int Column, int Row, long Feature) IdentityOf(SamplePixel pixel) =>
        (pixel.Column, pixel.Row, pixel.Feature);
}
