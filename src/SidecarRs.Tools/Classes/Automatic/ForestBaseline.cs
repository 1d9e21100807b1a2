using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Automatic;

/// <summary>How the automatic map does beside a plain random forest on the bands, on the very same held-out samples.</summary>
internal sealed record ForestBaseline(Assessment Own, Assessment Forest, bool TestsAreTooNear)
{
    private const string SignedPercent = "+0.0%;-0.0%;0.0%";

    private static readonly ComparisonWords Words = new(
        Question: "which is better",
        FirstIsBetter: "That is more than chance.",
        SecondIsBetter: "Here the forest is better, by more than chance; 'map-land-cover' makes its map.",
        MayBeChance: "With these samples, that may be chance."
    );

    public Lead Lead { get; } = Own.LeadOver(Forest);

    public bool IsLost => Comparison.SecondIsBetter;

    private PairedComparison Comparison => new(Lead.Winner, Own.Independence);

    /// <summary>The classes for which the forest's F1 is at least twice as high, higher by a good part, and higher by more than chance.</summary>
    public string[] ClassesBehind
    {
        get
        {
            const double GoodPart = 0.2;

            bool IsBehind(int label)
            {
                double own = Own.Matrix.F1(label) ?? 0;
                bool isFarBehind = Forest.Matrix.F1(label) >= Math.Max(2 * own, own + GoodPart);

                // Any class might be behind by luck, so the 5% are shared among them.
                double level = 0.05 / Own.Classes.Count;
                return isFarBehind
                    && Own.Independence.Holds
                    && Own.LeadOver(Forest, level, label).Winner == Winner.Second;
            }

            return [.. Own.Classes.Where((_, label) => IsBehind(label)).Select(entry => entry.Name)];
        }
    }

    public string Conclusion
    {
        get
        {
            string figures =
                $"Overall accuracy is {Format.Percent(Own.Matrix.OverallAccuracy)}, and {Format.Percent(Forest.Matrix.OverallAccuracy)} "
                + $"for a plain random forest on the same held-out samples: a difference of {Format.Share(Lead.Value, Lead.Interval?.ToArray(), SignedPercent)}.";
            if (TestsAreTooNear && Own.Independence.Holds && !IsLost)
            {
                return $"{figures} The samples lie close together, which favours this map, so they cannot tell which is better elsewhere.";
            }

            return $"{figures} {Comparison.Describe(Words)}";
        }
    }

    /// <summary>Tests a plain forest on the same samples. It gives null if nothing was held out.</summary>
    public static ForestBaseline? Run(TrainedClassifier trained, AutoFindings findings, Job job)
    {
        var own = trained.Scores.Assessment;
        var byPixels = findings.OnBands with { Objects = null };
        if (
            own is null
            || ClassValidation.Assess(byPixels, new ClassifierOptions().CreateTrainer, job) is not { } forest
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
            forest.Method,
            forest.Weights
        )
        {
            FoldCount = forest.FoldCount,
            Independence = forest.Independence,
        };
        return new ForestBaseline(own, onTheSame, trained.TestsAreTooNear);
    }
}
