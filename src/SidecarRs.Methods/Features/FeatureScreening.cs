namespace SidecarRs.Methods.Features;

public static class FeatureScreening
{
    public const string NothingToLearn =
        "every sample has the same values, so there is nothing to learn; check the image and its nodata value.";

    /// <summary>The features that are neither constant in the samples nor copies of an earlier one; the rest are named in a warning.</summary>
    public static int[] Informative(float[][] columns, string[] names, Job job)
    {
        var kept = new List<int>();
        var dropped = new List<string>();
        foreach (var (feature, column) in columns.Index())
        {
            int twin = kept.FindIndex(other => columns[other].AsSpan().SequenceEqual(column));
            if (!column.AsSpan().ContainsAnyExcept(column[0]))
            {
                dropped.Add($"'{names[feature]}' (constant)");
            }
            else if (twin >= 0)
            {
                dropped.Add($"'{names[feature]}' (a duplicate of '{names[kept[twin]]}')");
            }
            else
            {
                kept.Add(feature);
            }
        }

        if (dropped.Count > 0)
        {
            job.Warn($"Left out, as they add nothing in these samples: {Phrase.List(dropped)}.");
        }

        return [.. kept];
    }
}
