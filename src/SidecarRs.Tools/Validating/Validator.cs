using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Validation;
using SidecarRs.Tools.Objects;
using SidecarRs.Tools.Sampling;

namespace SidecarRs.Tools.Validating;

/// <summary>Measures a way of training on the validation samples or, without them, by cross-validation.</summary>
/// <param name="createTrainer">From a seed.</param>
internal sealed class Validator(TrainingData data, Func<int, ITrainer> createTrainer)
{
    /// <summary>What the first seed's trainer makes of all samples, if that is at hand.</summary>
    public Training? Fitted { get; init; }

    /// <summary>Is shown every other training.</summary>
    public Action<HeldOutFold>? Observe { get; init; }

    /// <summary>Is shown the held-out probabilities of every fold, or those of the first model on the validation samples.</summary>
    public Action<List<HeldOutPrediction>>? ObservePredictions { get; init; }

    /// <summary>How many trainings <see cref="Run"/> takes beyond the one on all samples.</summary>
    public static int CountTrainings(TrainingData data) =>
        data.Splitting is { } splitting ? splitting.FoldCount * data.Validation.Repeats : data.Validation.Repeats - 1;

    /// <summary>Null where nothing is held out.</summary>
    public Assessment? Run(Job job)
    {
        if (!data.CanAssess)
        {
            return null;
        }

        var repeats = new Assessment[data.Validation.Repeats];
        for (int repeat = 0; repeat < repeats.Length; repeat++)
        {
            var step = job.Step(repeat, repeats.Length);
            repeats[repeat] = data.Holdout is null
                ? CrossValidate(data.Splitting!, repeat, step)
                : OnHoldout(data.Holdout, repeat, step);
        }

        var pooled = Assessment.Pool(repeats);
        return pooled.Matrix.Total > 0 ? pooled : null;
    }

    private Assessment CrossValidate(Splitting splitting, int repeat, Job job)
    {
        var samples = data.Samples;
        int seed = data.Validation.Seed + repeat;
        var folds = splitting.FoldsOf(samples, seed);
        var plan = job.Plan();
        var learning = plan.Add(1);
        var mapping = plan.Add(data.IsSpatial ? 1 : 0);

        // Their models are kept only where they have yet to map the surroundings of their samples.
        var unmapped = new List<HeldOutFold>();
        int[] mapped = CrossValidation.Predict(createTrainer(seed), samples.Set, folds, learning.Begin(), Record);
        var map = MapAround(samples, samples.Set.Labels, unmapped, mapping.Begin());
        if (map is not null)
        {
            ObservePredictions?.Invoke(map.Predictions);

            // A fold that had only one class left to learn from has no model, and gives that class.
            foreach (int row in unmapped.SelectMany(fold => fold.Rows))
            {
                mapped[row] = map.Labels[row];
            }
        }

        string method = $"Measured by cross-validation in {Phrase.Count(folds.Count, "fold")}";
        method += splitting.Dependence is null
            ? $": each {samples.Grouping} was classified by a model that had seen none of it."
            : ".";
        int[] groups = samples.Set.Groups;
        if (
            splitting is { Matching: not null, Dependence: null }
            && splitting.Groups.Distinct().Count() < groups.Distinct().Count()
        )
        {
            groups = splitting.Groups;
            method += " Groups of one class that lie near each other were held out together, and count as one.";
        }

        if (folds.Withheld.Any(rows => rows.Count > 0))
        {
            method += splitting.Matching is null
                ? " Samples whose windows overlap a held-out one's did not train that fold."
                : " Samples near the held-out ones did not train that fold, since most of the map lies farther from any sample.";
        }

        method += StepsInWords(map);

        return new Assessment([mapped], samples.Set.Labels, groups, samples.Legend.Classes, method)
        {
            FoldCount = splitting.FoldCount,
            Dependence = splitting.Dependence,
        };

        void Record(HeldOutFold fold)
        {
            Observe?.Invoke(fold);
            if (!data.IsSpatial)
            {
                ObservePredictions?.Invoke(HeldOutPredictions.Of(fold, samples.Set, samples.Set.Labels, job));
            }
            else
            {
                unmapped.Add(fold);
            }
        }
    }

    private Assessment OnHoldout(Holdout holdout, int repeat, Job job)
    {
        var plan = job.Plan();
        var learning = plan.Add(9);
        var predicting = plan.Add(1);

        var training = repeat == 0 ? Fitted : null;
        if (training is null)
        {
            training = createTrainer(data.Validation.Seed + repeat).Train(data.Samples.Set, learning.Begin());
            Observe?.Invoke(new HeldOutFold(training, [], []));
        }

        var samples = holdout.Samples;
        int[] reference = holdout.Classes.OfReference.Gather(samples.Set.Labels);
        var whole = new HeldOutFold(
            training,
            samples.Set.RowsWhere(_ => true),
            [.. Enumerable.Range(0, data.Samples.Set.ClassCount)]
        );
        var map = MapAround(samples, reference, [whole], predicting.Begin());
        int[] mapped = map?.Labels ?? training.Predict(samples.Set, predicting.Begin());
        if (repeat == 0)
        {
            ObservePredictions?.Invoke(map?.Predictions ?? HeldOutPredictions.Of(whole, samples.Set, reference, job));
        }

        string kind = holdout.Dependence is null ? "independent samples" : "samples";
        string method = $"Measured on the {kind} of '{samples.Source.Name}'.{StepsInWords(map)}";
        return Assessment.Of(mapped, samples.Set.Labels, samples.Set.Groups, holdout.Classes, method) with
        {
            Dependence = holdout.Dependence,
        };
    }

    /// <summary>Null where a sample's class depends on its own features alone.</summary>
    private HeldOutMap? MapAround(LabelledSamples judges, int[] reference, List<HeldOutFold> folds, Job job)
    {
        if (data.Objects is not null)
        {
            return HeldOutObjects.Run(data, judges, reference, folds, job);
        }

        return data.Spatial.IsNone ? null : new HeldOutMapper(data, judges, reference).Run(folds, job);
    }

    private string StepsInWords(HeldOutMap? map)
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
