using SidecarRs.Geo.Fill;

namespace SidecarRs.Geo.Tables;

/// <summary>Finds the numbers that stand for an empty cell, as -9999 does where ArcGIS has sampled a pixel without data.</summary>
internal static class TableFill
{
    /// <summary>Turns them into NaN, in place.</summary>
    public static void Hide(float[][] columns, FillChoice choice, Source source, Job job)
    {
        if (choice.Value is double given)
        {
            Array.ForEach(columns, column => column.AsSpan().Replace((float)given, float.NaN));
            return;
        }

        var byFill = columns.SelectMany(
            column => choice.IsKept ? [] : UsualFills.Among(column),
            (column, fill) => (column, fill)
        );
        foreach (var ofFill in byFill.ToLookup(one => one.fill, one => one.column))
        {
            float fill = ofFill.Key;
            float[][] filled = [.. ofFill];
            if (filled.Length > 0)
            {
                string cells = Phrase.Count(filled.Sum(column => column.AsSpan().Count(fill)), "cell");
                job.Guess(
                    $"'{source.Name}' has {fill} in {cells}, which looks like fill and was taken as missing; if it is data, turn on 'keep-fill'."
                );
                Array.ForEach(filled, column => column.AsSpan().Replace(fill, float.NaN));
            }
        }
    }
}
