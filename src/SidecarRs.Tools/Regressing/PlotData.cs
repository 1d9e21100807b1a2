using SidecarRs.Geo.Images;
using SidecarRs.Geo.Plots;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Independence;
using SidecarRs.Methods.Validation;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Regressing;

/// <summary>Measurements to learn from, and those that are to judge what is learnt.</summary>
/// <param name="Images">Null if the samples come from a table.</param>
internal sealed record PlotData(MeasuredSamples Samples, ImageSeries? Images)
{
    private const int FewestSamples = 5;

    /// <summary>Also beside validation samples, since the intervals are calibrated in them.</summary>
    public Folds Folds { get; private init; } = Folds.None;

    public MeasuredSamples? Holdout { get; private init; }

    /// <summary>Why the judges are not independent; null if they are.</summary>
    public string? Dependence { get; private init; }

    public static PlotData Load(PlotOptions plots, RegressionOptions options, Job job)
    {
        var judging = options.Judging;
        judging.CheckFolds();
        var (loaded, images) = plots.Load(options.Learner.Regressor, job.Step(0, 2, "Reading samples"));
        var data = new PlotData(ReadyToLearn(loaded, job), images);
        var set = data.Samples.Set;
        job.Log(
            $"{Phrase.Count(set.Count, "sample")} of '{loaded.Name}', with {Phrase.Count(set.FeatureCount, "feature")}."
        );

        bool[] seen = loaded.FindIn(loaded.Features.Seen);
        if (judging.Validation is not { } file)
        {
            return data.WithFolds(judging, seen, job);
        }

        var field = options.ValidationField ?? new("validation-field", plots.ValueField.Name);
        var holdout = plots.LoadOthers(file, field, data.Samples.Features, images, job.Step(1, 2));
        return data.WithFolds(judging, seen, job.Silent()).WithHoldout(holdout, job);
    }

    private static MeasuredSamples ReadyToLearn(MeasuredSamples samples, Job job)
    {
        var (source, values) = (samples.Source, samples.Set.Values);
        if (!values.AsSpan().ContainsAnyExcept(values[0]) && values.Length > 1)
        {
            throw new InputException(
                "value-field",
                $"'{samples.Name}' is {values[0]} in every usable sample of '{source.Name}', so there is nothing to learn; choose the field that holds the measurements."
            );
        }

        if (values.Length < FewestSamples)
        {
            throw source.Fault(
                $"'{source.Name}' has {Phrase.Count(values.Length, "usable sample")}; give at least {FewestSamples}, and better 50 or more."
            );
        }

        int[] informative = FeatureScreening.Informative(samples.Set.Columns, samples.Features.Names, job);
        return informative.Length > 0
            ? samples.WithFeatures(informative)
            : throw source.Fault(FeatureScreening.NothingToLearn);
    }

    /// <param name="seen">The samples whose labels are in the features already.</param>
    private PlotData WithFolds(ValidationOptions judging, bool[] seen, Job job)
    {
        if (judging.Folds == 0)
        {
            return this;
        }

        var data = this;
        if (Folds.Of(Samples.Set, judging.Folds, judging.Seed).Count == 0)
        {
            string cause =
                $"all samples are in one {Samples.GroupedBy.Noun}, so neighbours had to train and judge each other";
            data = this with
            {
                Samples = Samples with { Set = Samples.Set with { Groups = Samples.Set.Pieces } },
                Dependence = Judges.NotIndependent(cause, job, "add samples in other places"),
            };
        }

        if (Samples.GroupedBy.Unit == GroupUnit.Row)
        {
            job.Warn(
                "Rows were split one by one; if several come from the same field or place, the fit is too good, so give a group field."
            );
        }

        var folds = Folds.Of(data.Samples.Set, judging.Folds, judging.Seed);
        return data.WithoutSeen(folds, seen, job).WithWindowsApart();
    }

    private PlotData WithoutSeen(Folds folds, bool[] seen, Job job)
    {
        int[] groups = Samples.Set.Groups;
        var seenGroups = groups.Where((_, row) => seen[row]).ToHashSet();
        if (seenGroups.Count == 0)
        {
            return this with { Folds = folds };
        }

        bool[] barred = Array.ConvertAll(groups, seenGroups.Contains);
        if (folds.WithoutTesting(barred) is { Count: > 0 } ofStrangers)
        {
            job.Warn(
                $"The features were selected on {barred.AsSpan().Count(true):N0} of the samples, or made from them. These only train."
            );
            return this with { Folds = ofStrangers };
        }

        const string Cause = "the features were selected on these very samples, or made from them";
        return this with { Folds = folds, Dependence = Judges.NotIndependent(Cause, job) };
    }

    private PlotData WithWindowsApart()
    {
        bool hasWindows = Samples.Features.Halo > 0 && Samples.Grid is not null;
        return hasWindows ? this with { Folds = Folds.WithoutOverlappingWindows(Samples.Centres, Reach()) } : this;
    }

    /// <summary>How far the features of a usual plot look around its centre.</summary>
    private int Reach() => Samples.Features.Halo + (int)(Math.Sqrt(Samples.Pixels.Average(own => own.Length)) / 2);

    private PlotData WithHoldout(MeasuredSamples holdout, Job job)
    {
        bool[] trained = holdout.FindIn(Samples.AsSeen);
        if (!trained.Contains(false))
        {
            throw holdout.Source.Fault(
                $"all samples in '{holdout.Source.Name}' are used for training too; give independent samples, or none for cross-validation."
            );
        }

        bool[] madeFeatures = holdout.FindIn(Samples.Features.Seen with { Rows = null });
        bool[] near = new bool[trained.Length];
        if (Samples.Features.Halo > 0 && Samples.Grid is not null)
        {
            var trainedOn = new PixelIndex(Samples.Centres);
            int reach = Reach();
            near = Array.ConvertAll(holdout.Centres, centre => trainedOn.WindowsOverlap(centre, reach));
        }

        const string Deed = "used in training too, or so near to training samples that their features' windows overlap";
        int[] strangers =
        [
            .. Enumerable.Range(0, trained.Length).Where(i => !(trained[i] || madeFeatures[i] || near[i])),
        ];
        if (strangers.Length == 0)
        {
            string cause = $"the samples of '{holdout.Source.Name}' were {Deed}";
            return this with { Holdout = holdout, Dependence = Judges.NotIndependent(cause, job) };
        }

        if (strangers.Length < trained.Length)
        {
            job.Warn(
                $"Left out of '{holdout.Source.Name}': {Phrase.Count(trained.Length - strangers.Length, "sample")} {Deed}."
            );
        }

        return this with
        {
            Holdout = holdout.WithRows(strangers),
            Dependence = null,
        };
    }
}
