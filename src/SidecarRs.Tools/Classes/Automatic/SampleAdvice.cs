using SidecarRs.Geo.Samples;
using SidecarRs.Tools.Classes.Samples;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Automatic;

/// <summary>A class that needs more samples.</summary>
/// <param name="Reason">This is in whole sentences.</param>
internal sealed record SampleAdvice(long Code, string Name, string Reason)
{
    // With fewer, some of the five folds have none of the class.
    private const int FewestGroups = 5;

    private const double LowestF1 = 0.8;

    public static SampleAdvice[] For(LabelledSamples<int> samples, Assessment? assessment)
    {
        var advice = new List<SampleAdvice>();
        foreach (var counts in ClassSamples.Of(samples))
        {
            string[] reasons = [.. TooFewGroups(counts, samples.Grouping), .. OftenConfused(counts, assessment)];
            if (reasons.Length > 0)
            {
                advice.Add(new SampleAdvice(counts.Code, counts.Name, string.Join(' ', reasons)));
            }
        }

        return [.. advice];
    }

    private static IEnumerable<string> TooFewGroups(ClassSamples counts, string grouping)
    {
        if (counts.Groups < FewestGroups)
        {
            yield return $"It has {Phrase.Count(counts.Groups, "group")} of samples, each one {grouping}. "
                + $"Add at least {FewestGroups - counts.Groups} more, elsewhere in the image.";
        }
    }

    private static IEnumerable<string> OftenConfused(ClassSamples counts, Assessment? assessment)
    {
        if (assessment is null)
        {
            yield break;
        }

        var matrix = assessment.Matrix;
        int label = assessment.Classes.Index().First(entry => entry.Item.Name == counts.Name).Index;
        if (matrix.Reference(label) == 0)
        {
            yield return "None of its samples was tested, so the accuracy says nothing of it.";
            yield break;
        }

        if (matrix.F1(label) >= LowestF1)
        {
            yield break;
        }

        var others = Enumerable.Range(0, assessment.Classes.Count).Where(other => other != label);
        int mostConfused = others.MaxBy(other => matrix.Counts[label][other] + matrix.Counts[other][label]);
        yield return $"Its F1 is {Format.Number(matrix.F1(label) ?? 0, "0.00")}, and it is most often confused with "
            + $"'{assessment.Classes[mostConfused].Name}'. Add samples of both where the map has them wrong, or merge them if the image cannot part them.";
    }
}
