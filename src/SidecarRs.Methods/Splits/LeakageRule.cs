namespace SidecarRs.Methods.Splits;

/// <summary>
/// The one rule for test samples. A sample that helped to make something must not test it. If enough others remain, those
/// test it alone, and a warning says what was left out. If too few remain, all are used, and the figures are marked as not
/// independent.
/// </summary>
/// <param name="Samples">This names the samples as the subject of a sentence, as in "the samples of 'points.gpkg'".</param>
/// <param name="TestSet">This names what they are left out of, as in "the test folds".</param>
public sealed record LeakageRule(string Samples, string TestSet)
{
    /// <summary>What the analyst should do when too few samples remain.</summary>
    public string Remedy { get; init; } = "test with samples from other places";

    public static LeakageRule ForFile(string name) => new($"the samples of '{name}'", $"'{name}'");

    /// <summary>Another year's labels at a place that trained the model may test it, but the analyst is told.</summary>
    public static void NoteRevisits(int count, string file, Job job)
    {
        if (count > 0)
        {
            job.Warn(
                $"In '{file}', {Phrase.Count(count, "sample lies", "samples lie")} where the model was trained in another year. They were used, since the image is new. "
                    + "Their labels must be of this year, and at new places the accuracy may be lower."
            );
        }
    }

    /// <param name="leaks">These are the leaks that some samples have, the commonest first.</param>
    /// <param name="leftOut">This describes the samples that have them.</param>
    /// <returns>If it holds, those samples must be left out. Otherwise all samples are used.</returns>
    public Independence Apply(IReadOnlyList<Leak> leaks, LeftOut leftOut, bool enoughRemain, Job job)
    {
        string reason = string.Join(", or ", leaks.Select(leak => leak.Reason));
        if (!enoughRemain)
        {
            return Independence.Lost(leaks[0], $"{Samples} were {reason}", Remedy, job);
        }

        if (leftOut.Count > 0)
        {
            job.Warn($"Left out of {TestSet}: {Phrase.Count(leftOut.Count, leftOut.Noun)} {reason}{leftOut.ByClass}.");
        }

        return Independence.Independent;
    }
}

/// <summary>Counts the samples that are left out, for a warning.</summary>
/// <param name="ByClass">This gives the count of each class, in brackets.</param>
public sealed record LeftOut(long Count, string Noun, string ByClass = "");
