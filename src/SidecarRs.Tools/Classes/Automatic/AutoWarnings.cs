using SidecarRs.Geo.Samples;
using SidecarRs.Tools.Classes.Samples;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Classes.Automatic;

/// <summary>What a good overall accuracy can hide.</summary>
internal static class AutoWarnings
{
    /// <param name="map">This is null if the map covers only a part of the image.</param>
    public static IEnumerable<string> Of(TrainedClassifier trained, ForestBaseline? baseline, WrittenMap? map)
    {
        // Cross-validation has named these already.
        if (trained.Scores.Assessment is { FoldCount: 0 } onValidation && Untested(onValidation) is [_, ..] untested)
        {
            yield return $"The validation samples have none of {Phrase.Quoted(untested)}, so the accuracy is only that of the other classes; add some.";
        }

        if (baseline is { ClassesBehind: [_, ..] behind })
        {
            yield return $"On the held-out samples, a plain forest did far better on {Phrase.Quoted(behind)}, by more than chance. "
                + "If that matters most, add samples of it, or use 'map-land-cover'.";
        }

        if (map is { UnclassifiedPixels: 0 } && Vanishing(trained.Samples, map) is [_, ..] vanishing)
        {
            yield return $"The whole map has fewer pixels of {Phrase.Quoted(vanishing)} than half of those that are labelled so, and that area is far too small. "
                + "The image hardly parts it from a commoner class; to see more of it, give about as many samples of each class.";
        }
    }

    private static string[] Untested(Assessment assessment) =>
        [
            .. assessment
                .Classes.Where((_, label) => assessment.Matrix.Reference(label) == 0)
                .Select(entry => entry.Name),
        ];

    private static string[] Vanishing(LabelledSamples<int> samples, WrittenMap map) =>
        [
            .. ClassSamples
                .Of(samples)
                .Where((counts, label) => 2 * map.Pixels[label] < counts.Samples)
                .Select(counts => counts.Name),
        ];
}
