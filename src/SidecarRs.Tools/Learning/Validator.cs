using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Learning;

/// <summary>What models predicted for test samples that they had not seen.</summary>
/// <param name="Predicted">There is one target for each test sample. It is the missing target for one that was not tested.</param>
/// <param name="Folds">There are none if the test samples are validation samples.</param>
internal sealed record TestRun<TTarget>(TTarget[] Predicted, Folds Folds, Independence Independence);

/// <summary>Tests a way of training on the validation samples or, without them, by cross-validation.</summary>
/// <param name="CreateTrainer">This makes a trainer from a seed.</param>
internal sealed record Validator<TTarget>(TrainingData<TTarget> Data, Func<int, ITrainer<TTarget>> CreateTrainer)
{
    /// <summary>What the first seed's trainer made of all training samples, if that is at hand.</summary>
    public Training<TTarget>? Fitted { get; init; }

    /// <summary>It is called with every model that is trained for a test.</summary>
    public Action<Training<TTarget>>? Observe { get; init; }

    /// <summary>Counts the trainings that all repeats take, beyond the one on all samples.</summary>
    public int TrainingCount =>
        Data.FoldPlan is { } plan ? plan.FoldCount * Data.Validation.Repeats : Data.Validation.Repeats - 1;

    /// <param name="repeat">Each repeat has its own seed. They count from 0.</param>
    /// <param name="score">This is called with each model and the rows of the test samples that it predicted.</param>
    public TestRun<TTarget> Test(int repeat, Job job, Action<HeldOutFold<TTarget>> score)
    {
        int seed = Data.Validation.Seed + repeat;
        if (Data.Holdout is { } holdout)
        {
            return OnHoldout(holdout, seed, repeat == 0 ? Fitted : null, job, score);
        }

        var plan = Data.FoldPlan!;
        var folds = plan.FoldsOf(Data.Samples, seed);
        var predicted = CrossValidation.Predict(CreateTrainer(seed), Data.Samples.Set, folds, job, Record);
        return new TestRun<TTarget>(predicted, folds, plan.Independence);

        void Record(HeldOutFold<TTarget> fold)
        {
            Observe?.Invoke(fold.Training);
            score(fold);
        }
    }

    private TestRun<TTarget> OnHoldout(
        Holdout<TTarget> holdout,
        int seed,
        Training<TTarget>? training,
        Job job,
        Action<HeldOutFold<TTarget>> score
    )
    {
        var plan = job.Plan();
        var learning = plan.Add(9);
        var predicting = plan.Add(1);

        if (training is null)
        {
            training = CreateTrainer(seed).Train(Data.Samples.Set, learning.Begin());
            Observe?.Invoke(training);
        }

        var testSet = holdout.Samples.Set;
        var predicted = training.Predict(testSet.Columns, predicting.Begin());
        int[] allRows = [.. Enumerable.Range(0, testSet.Count)];
        int[] allLabels = [.. Enumerable.Range(0, Data.Samples.Set.StratumCount)];
        score(new HeldOutFold<TTarget>(training, allRows, allLabels));
        return new TestRun<TTarget>(predicted, Folds.None, holdout.Independence);
    }
}
