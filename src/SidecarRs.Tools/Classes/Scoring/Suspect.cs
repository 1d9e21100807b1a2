using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Tools.Classes.Scoring;

/// <summary>A polygon, point or group that cross-validation mostly gives another class than its label.</summary>
/// <param name="Id">The polygon's or point's; null for a block of a label raster, or a table's group.</param>
/// <param name="FirstRow">This is its first row in a table, counted from 1 below the header.</param>
/// <param name="Contradicted">The share of its held-out predictions that name another class.</param>
internal sealed record Suspect(
    int Rank,
    long? Id,
    int? FirstRow,
    string Class,
    string LooksLike,
    double Contradicted,
    double Support,
    int Samples,
    double? X,
    double? Y
)
{
    private const double MostContradicted = 0.5;

    /// <summary>The least supported first.</summary>
    public static Suspect[] Find(LabelledSamples<int> samples, IEnumerable<HeldOutPrediction> predictions)
    {
        var byArea = predictions.GroupBy(one => (FeatureId(samples, one.Row), one.Group, samples.Set.Labels[one.Row]));
        var doubted = byArea.Where(area => area.Count(one => !one.IsRight) > MostContradicted * area.Count());
        var ranked = doubted.OrderBy(area => area.Average(one => one.Support)).ThenByDescending(area => area.Count());
        return [.. ranked.Select((area, index) => Describe(index + 1, [.. area], samples))];
    }

    private static Suspect Describe(int rank, HeldOutPrediction[] predictions, LabelledSamples<int> samples)
    {
        int[] rows = [.. predictions.Select(one => one.Row).Distinct().Order()];
        HeldOutPrediction[] wrong = [.. predictions.Where(one => !one.IsRight)];
        int commonestError = wrong.CountBy(one => one.Mapped).MaxBy(count => count.Value).Key;

        (double X, double Y)? place = null;
        if (samples.Grid is { } grid)
        {
            // One of its own pixels is taken, since the centroid of a crooked polygon may lie outside it.
            var middle = samples.Sites[rows[rows.Length / 2]].Place;
            place = grid.Centre(middle.Column, middle.Row);
        }

        return new Suspect(
            rank,
            FeatureId(samples, rows[0]),
            FirstRow: place is null ? samples.Ids[rows[0]] + 1 : null,
            Class: samples.Legend.Names[samples.Set.Labels[rows[0]]],
            LooksLike: samples.Legend.Names[commonestError],
            Contradicted: wrong.Length / (double)predictions.Length,
            Support: predictions.Average(one => one.Support),
            Samples: rows.Length,
            place?.X,
            place?.Y
        );
    }

    private static long? FeatureId(LabelledSamples<int> samples, int row) =>
        samples.Grid is null ? null : samples.Sites[row].FeatureId;
}
