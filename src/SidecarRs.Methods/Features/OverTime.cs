using System.Text.Json;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Curves;
using SidecarRs.Methods.Formulas;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Features;

public enum DatePairs
{
    None,
    Consecutive,
    All,
}

/// <summary>Features that tell how other features change from date to date.</summary>
internal static class OverTime
{
    /// <summary>Makes every variable's difference for each pair of dates, and |ΔG| if some variables are gradients.</summary>
    public static IEnumerable<Feature> Differences(
        Feature[] features,
        Feature[] gradients,
        IReadOnlyList<TimeStep> times,
        DatePairs pairs
    )
    {
        var byStep = features.Where(feature => feature.Steps.Length == 1).ToLookup(feature => feature.Steps[0]);
        var isGradient = gradients.ToHashSet(ReferenceEqualityComparer.Instance);
        foreach (var (first, second) in StepPairs(times.Count, pairs))
        {
            var matched = SameVariables(byStep[first], byStep[second]);
            if (matched.Length == 0)
            {
                throw new InputException(
                    InputRole.DateDifferences,
                    $"{times[first].Label} and {times[second].Label} have no band or index of the same name; give images with the same bands, or add indices."
                );
            }

            string span = $"{times[first].Label} to {times[second].Label}";
            foreach (var (before, after) in matched)
            {
                yield return new LinearFeature($"Δ{before.Variable} {span}", [before, after], [-1, 1], 0)
                {
                    Variable = before.Variable,
                };
            }

            var matchedGradients = Array.FindAll(matched, pair => isGradient.Contains(pair.Before));
            if (matchedGradients.Length > 0)
            {
                yield return SpectralGradients.Change($"|ΔG| {span}", matchedGradients);
            }
        }
    }

    /// <summary>Each statistic of every variable that exists on several dates.</summary>
    public static IEnumerable<Feature> Statistics(Feature[] features, FeatureSet series, Statistic[] statistics)
    {
        var byVariable = features.Where(feature => feature.Steps.Length == 1).GroupBy(feature => feature.Variable);
        foreach (var variable in byVariable.Where(dates => dates.Count() > 1))
        {
            Feature[] inOrder = [.. variable.OrderBy(feature => feature.Steps[0])];
            double[] days = series.Days.Gather([.. inOrder.Select(feature => feature.Steps[0])]);
            foreach (var statistic in statistics.Distinct())
            {
                if (
                    statistic >= Statistic.SeasonStart
                    && !SeasonFinder.IsLongEnough(days.Length, series.IsDated ? days[^1] - days[0] : 0)
                )
                {
                    throw new InputException(
                        InputRole.TemporalStatistics,
                        $"seasons need at least {SeasonFinder.FewestObservations} images with dates, over {SeasonFinder.FewestDays} days; give a longer series, or its dates."
                    );
                }

                string name = JsonNamingPolicy.KebabCaseLower.ConvertName($"{statistic}").Replace('-', ' ');
                yield return new TemporalFeature($"{variable.Key} {name}", statistic, inOrder, days)
                {
                    Variable = variable.Key,
                };
            }
        }
    }

    private static IEnumerable<(int First, int Second)> StepPairs(int stepCount, DatePairs pairs) =>
        pairs switch
        {
            DatePairs.All => Numbering.Pairs(stepCount),
            DatePairs.Consecutive => Enumerable.Range(1, stepCount - 1).Select(step => (step - 1, step)),
            _ => [],
        };

    private static (Feature Before, Feature After)[] SameVariables(
        IEnumerable<Feature> earlier,
        IEnumerable<Feature> later
    ) =>
        [.. from before in earlier join after in later on before.Variable equals after.Variable select (before, after)];
}
