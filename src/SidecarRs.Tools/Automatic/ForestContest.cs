using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Classifying;
using SidecarRs.Tools.Reports;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Automatic;

/// <summary>How the automatic map does beside a plain random forest on the bands, on the very same held-out samples.</summary>
internal sealed record ForestContest(Assessment Own, Assessment Forest, bool IsJudgedTooNear)
{
    private const string SignedPercent = "+0.0%;-0.0%;0.0%";

    public Lead Lead { get; } = Own.LeadOver(Forest);

    public bool IsLost => Own.Dependence is null && Lead.Winner == Winner.Second;

    /// <summary>The classes for which the forest's F1 is at least twice as high, and higher by a good part.</summary>
    public string[] ClassesBehind
    {
        get
        {
            const double GoodPart = 0.2;

            bool IsBehind(int label)
            {
                double own = Own.Matrix.F1(label) ?? 0;
                return Forest.Matrix.F1(label) >= Math.Max(2 * own, own + GoodPart);
            }

            return [.. Own.Classes.Where((_, label) => IsBehind(label)).Select(entry => entry.Name)];
        }
    }

    public string Verdict
    {
        get
        {
            string figures =
                $"Overall accuracy is {Format.Percent(Own.Matrix.OverallAccuracy)}, and {Format.Percent(Forest.Matrix.OverallAccuracy)} "
                + $"for a plain random forest on the same held-out samples: a difference of {Format.Share(Lead.Value, Lead.Interval?.ToArray(), SignedPercent)}.";
            if (Own.Dependence is not null)
            {
                return $"{figures} The samples are not independent, so they cannot tell which is better.";
            }

            if (IsJudgedTooNear && !IsLost)
            {
                return $"{figures} The samples lie close together, which favours this map, so they cannot tell which is better elsewhere.";
            }

            return Lead.Winner switch
            {
                Winner.First => $"{figures} That is more than chance.",
                Winner.Second =>
                    $"{figures} Here the forest is better, by more than chance; 'map-land-cover' makes its map.",
                Winner.Neither => $"{figures} With these samples, that may be chance.",
                _ => $"{figures} The groups of samples are too few to tell which is better.",
            };
        }
    }

    /// <summary>Null where nothing was held out.</summary>
    public static ForestContest? Run(Assessment? own, AutoLearner learner, Job job)
    {
        if (
            own is null
            || new Validator(learner.OnBands with { Objects = null }, new ClassifierOptions().CreateTrainer).Run(job)
                is not { } forest
        )
        {
            return null;
        }

        // The automatic map may have been tested on only a part of the samples.
        int[] WhereTested(int[] run, int[] ownRun) =>
            [.. run.Zip(ownRun, (label, ownLabel) => ownLabel < 0 ? ownLabel : label)];

        var onTheSame = new Assessment(
            [.. forest.Runs.Zip(own.Runs, WhereTested)],
            forest.Reference,
            forest.Groups,
            forest.Classes,
            forest.Method
        )
        {
            FoldCount = forest.FoldCount,
            Dependence = forest.Dependence,
        };
        return new ForestContest(own, onTheSame, learner.IsJudgedTooNear);
    }
}
