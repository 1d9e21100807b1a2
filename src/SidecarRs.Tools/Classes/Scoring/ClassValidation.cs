using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Scoring;

/// <summary>What the tests of a classifier showed.</summary>
/// <param name="Assessment">This is null if nothing was held out.</param>
/// <param name="Predictions">These come with their probabilities. They are kept only for a model that is at hand.</param>
/// <param name="Suspects">There are none without cross-validation.</param>
internal sealed record ClassValidation(
    Assessment? Assessment,
    IReadOnlyList<HeldOutPrediction> Predictions,
    Suspect[] Suspects
)
{
    private const int MostListedSuspects = 100;

    /// <summary>What the tests say of the map's whole area. It is null for a table, and if nothing was held out.</summary>
    public MapAccuracy? ForTheMap { get; init; }

    /// <summary>The predictions that calibrate the confidence, each weighted by the share of the map that it stands for.</summary>
    public WeightedPrediction[] Calibrating { get; init; } = [];

    /// <summary>It is null if too little was held out.</summary>
    public ConfidenceCalibration? Calibration { get; init; }

    public Suspect[] ListedSuspects => [.. Suspects.Take(MostListedSuspects)];

    public string Summary =>
        Assessment is null ? "Accuracy was not measured." : $"{Assessment.Summary} {ForTheMap?.Summary}".TrimEnd();

    /// <summary>
    /// If smaller groups were held out too, the figure stays that of the larger ones, which is safer. Its interval then reaches over both.
    /// </summary>
    public ClassValidation ReachingUpTo(ClassValidation bySmallerGroups)
    {
        if (
            Assessment is null
            || !(bySmallerGroups.Assessment?.Matrix.OverallAccuracy > Assessment.Matrix.OverallAccuracy)
        )
        {
            return this;
        }

        var near = bySmallerGroups.Assessment.ToResult();
        string note =
            $" Among the samples the map is likely better: with those groups held out one by one the figure is {Format.Percent(near.OverallAccuracy)}, and the interval allows for that.";
        return this with
        {
            Assessment = Assessment with { Method = Assessment.Method + note, LeastUpperEnd = near.Ci95?[1] },
        };
    }

    /// <summary>Measures only the accuracy of a way of training. It gives null if nothing is held out.</summary>
    public static Assessment? Assess(TrainingData<int> data, Func<int, ITrainer<int>> createTrainer, Job job) =>
        Run(new Validator<int>(data, createTrainer), job).Assessment;

    public static ClassValidation Run(Validator<int> validator, Job job)
    {
        var data = validator.Data;
        if (!data.CanAssess)
        {
            return new ClassValidation(Assessment: null, Predictions: [], Suspects: []);
        }

        var predictions = new List<HeldOutPrediction>();
        var repeats = new Assessment[data.Validation.Repeats];
        for (int repeat = 0; repeat < repeats.Length; repeat++)
        {
            // Validation samples calibrate the very model that is saved, and so only in the first repeat.
            bool calibrates = validator.Fitted is not null && (data.Holdout is null || repeat == 0);
            repeats[repeat] = Test(
                validator,
                repeat,
                calibrates ? predictions : null,
                job.Step(repeat, repeats.Length)
            );
        }

        var pooled = Assessment.Pool(repeats);
        var suspects = data.Holdout is null ? Suspect.Find(data.Samples, predictions) : [];
        return new ClassValidation(pooled.Matrix.Total > 0 ? pooled : null, predictions, suspects);
    }

    /// <param name="predictions">If this list is given, the predictions are added to it.</param>
    private static Assessment Test(Validator<int> validator, int repeat, List<HeldOutPrediction>? predictions, Job job)
    {
        var data = validator.Data;
        var plan = job.Plan();
        var testing = plan.Add(1);
        var mapping = plan.Add(data.IsSpatial ? 1 : 0);

        var set = data.TestSamples.Set;
        int[] reference = data.Holdout is null ? set.Labels : data.Holdout.Classes.OfReference.Gather(set.Labels);

        // A model is kept only if it has yet to map the surroundings of its test samples.
        var unmapped = new List<HeldOutFold<int>>();
        var run = validator.Test(repeat, testing.Begin(), Score);
        int[] mapped = run.Predicted;
        var map = MapAround(data, reference, unmapped, mapping.Begin());
        if (map is not null)
        {
            predictions?.AddRange(map.Predictions);

            // A fold that had only one class left to learn from has no model, and its samples keep that class.
            foreach (int row in unmapped.SelectMany(fold => fold.Rows))
            {
                mapped[row] = map.Labels[row];
            }
        }

        var assessment = data.Holdout is { } holdout
            ? OnHoldout(holdout, mapped)
            : InFolds(data.Samples, data.FoldPlan!, run.Folds, mapped);
        return assessment with
        {
            Method = assessment.Method + DescribeSteps(data, map),
            Independence = run.Independence,
        };

        void Score(HeldOutFold<int> fold)
        {
            if (data.IsSpatial)
            {
                unmapped.Add(fold);
            }
            else
            {
                predictions?.AddRange(HeldOutPredictions.Of(fold, set, reference, job));
            }
        }
    }

    private static Assessment OnHoldout(Holdout<int> holdout, int[] mapped)
    {
        var samples = holdout.Samples;
        string kind = holdout.Independence.Holds ? "independent samples" : "samples";
        string method = $"Measured on the {kind} of '{samples.Source.Name}'.";
        return Assessment.Of(mapped, samples.Set.Labels, samples.Set.Groups, holdout.Classes, method, samples.Weights);
    }

    private static Assessment InFolds(LabelledSamples<int> samples, FoldPlan plan, Folds folds, int[] mapped)
    {
        string method = $"Measured by cross-validation in {Phrase.Count(folds.Count, "fold")}";
        method += plan.Independence.Holds
            ? $": each {samples.Grouping} was classified by a model that had seen none of it."
            : ".";

        if (plan.Seasons is { } seasons)
        {
            string AccuracyIn(string name, int season)
            {
                int[] tested = samples.Set.RowsWhere(row => seasons[row] == season && mapped[row] >= 0);
                return $"{name} {Format.Percent(tested.Length == 0 ? null : tested.Average(row => mapped[row] == samples.Set.Labels[row] ? 1.0 : 0))}";
            }

            method =
                $"Measured by leaving out one season at a time: {string.Join(", ", samples.Seasons.Select(AccuracyIn))}. A place may have trained the model in another season. "
                + "The interval does not allow for how much a new season may differ.";
        }

        int[] groups = samples.Set.Groups;
        bool sitesJoinGroups = plan.Matching is not null && plan.Groups.Distinct().Count() < groups.Distinct().Count();
        if (sitesJoinGroups && plan.Independence.Holds)
        {
            groups = plan.Groups;
            method += " Groups of one class that lie near each other were held out together, and count as one.";
        }

        if (folds.Withheld.Any(rows => rows.Count > 0))
        {
            method += plan.Matching is null
                ? " Samples whose windows overlap a held-out one's did not train that fold."
                : " Samples near the held-out ones did not train that fold, since most of the map lies farther from any sample.";
        }

        return new Assessment([mapped], samples.Set.Labels, groups, samples.Legend.Classes, method, samples.Weights)
        {
            FoldCount = plan.FoldCount,
        };
    }

    /// <summary>Gives null if a sample's class depends on its own features alone.</summary>
    private static HeldOutMap? MapAround(TrainingData<int> data, int[] reference, List<HeldOutFold<int>> folds, Job job)
    {
        if (data.Objects is not null)
        {
            return HeldOutObjects.Run(data, reference, folds, job);
        }

        return data.Spatial.IsNone ? null : new HeldOutMapper(data, reference).Run(folds, job);
    }

    private static string DescribeSteps(TrainingData<int> data, HeldOutMap? map)
    {
        if (map is null)
        {
            return "";
        }

        if (data.Objects is { } objects)
        {
            return $" Each sample got the class of its whole object in '{objects.Source.Name}', of which no pixel had trained that model.";
        }

        string after = $" This is after {data.Spatial.Description}.";
        return map.IsPartial
            ? $"{after} To save time, only the samples of some random parts of the image were tested."
            : after;
    }
}
