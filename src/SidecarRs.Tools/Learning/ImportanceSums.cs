using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Learning;

internal sealed record FeatureImportance(string Name, double Score);

/// <summary>A forest's importance of each feature, summed by what the features have in common.</summary>
internal sealed class ImportanceSums(FeatureSet features, IReadOnlyList<double> importance)
{
    private bool IsSeries => features.Times.Count > 1;

    /// <summary>The most important first.</summary>
    public FeatureImportance[] ByFeature() => MostImportantFirst(SumBy(feature => [feature.Name]));

    /// <summary>Sums the importance by band or index, over all dates. It gives null for a single date.</summary>
    public FeatureImportance[]? ByVariable() =>
        IsSeries ? MostImportantFirst(SumBy(feature => [feature.Variable])) : null;

    /// <summary>Sums the importance by date, in order of time. It gives null for a single date.</summary>
    public FeatureImportance[]? ByDate()
    {
        if (!IsSeries)
        {
            return null;
        }

        string[] dates = [.. features.Times.Select(time => time.Label)];
        var sums = SumBy(feature => dates.Gather(feature.Steps));
        return [.. sums.OrderBy(date => Array.IndexOf(dates, date.Name))];
    }

    private static FeatureImportance[] MostImportantFirst(IEnumerable<FeatureImportance> sums) =>
        [.. sums.OrderByDescending(sum => sum.Score)];

    // A feature that counts for several names, as a difference does for two dates, is shared equally among them.
    private IEnumerable<FeatureImportance> SumBy(Func<Feature, string[]> namesOf)
    {
        var sums = new OrderedDictionary<string, double>();
        foreach (var (feature, score) in features.Features.Zip(importance))
        {
            string[] names = namesOf(feature);
            foreach (string name in names)
            {
                sums[name] = sums.GetValueOrDefault(name) + (score / names.Length);
            }
        }

        return sums.Select(sum => new FeatureImportance(sum.Key, sum.Value));
    }
}
