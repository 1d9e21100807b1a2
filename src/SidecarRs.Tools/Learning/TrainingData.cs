using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Features;

namespace SidecarRs.Tools.Learning;

/// <summary>Independent samples, with the same features as the training ones.</summary>
internal sealed record Holdout(LabelledSamples Samples, LegendUnion Classes);

/// <summary>Samples to learn from, and the one split on which everything learnt from them is judged.</summary>
/// <param name="Folds">None where there is a holdout, or cross-validation is skipped.</param>
internal sealed record TrainingData(LabelledSamples Samples, Holdout? Holdout, Folds Folds)
{
    public static TrainingData Load(SampleOptions options, ValidationOptions validation, Job job)
    {
        if (validation.Folds == 1)
        {
            throw new InputException("folds", "one fold holds nothing out; give 2 or more, or 0 to skip cross-validation.");
        }

        var (samples, images) = options.Load(job.Part(0, 0.7, "Reading samples"));
        samples = ReadyToLearn(samples, job);
        job.Log($"{Phrase.Count(samples.Set.Count, "sample")} of {samples.Legend.Count} classes, with {Phrase.Count(samples.Features.Count, "feature")}.");
        return validation.Validation is { } source
            ? new TrainingData(samples, LoadHoldout(new SampleSource(source, validation.ValidationField ?? options.ClassField with { Parameter = "validation-field" }), options, samples, images, job.Part(0.7, 1)), Folds.None)
            : new TrainingData(samples, null, validation.Folds == 0 ? Folds.None : Split(samples, validation, job));
    }

    /// <summary>Two or more classes, and only features that vary.</summary>
    public static LabelledSamples ReadyToLearn(LabelledSamples samples, Job job)
    {
        if (samples.Legend.Count < 2)
        {
            throw samples.Source.Fault($"the only class with usable samples in '{samples.Source.Name}' is '{samples.Legend.Names[0]}'; add samples of another, or check the class field.");
        }

        int[] informative = FeatureScreening.Informative(samples.Set, samples.Features.Names, job);
        return informative.Length > 0 ? samples.WithFeatures(informative) : throw samples.Source.Fault("every sample has the same values, so there is nothing to learn; check the image and its nodata value.");
    }

    /// <summary>Null where nothing is held out.</summary>
    /// <param name="fitted">What the trainer makes of all samples; asked for only where there is a holdout.</param>
    public Assessment? Assess(ITrainer trainer, Func<Classifier> fitted, Job job)
    {
        if (Holdout is var (held, classes))
        {
            return Assessment.Of(fitted().Predict(held.Set, job), held.Set.Labels, classes, $"Measured on the independent samples of '{held.Source.Name}'.");
        }

        return Folds.Count == 0 ? null : new Assessment(
            CrossValidation.Run(trainer, Samples.Set, Folds, job),
            Samples.Legend.Classes,
            $"Measured by cross-validation in {Phrase.Count(Folds.Count, "fold")}: each {Samples.Grouping} was classified by a model that had seen none of it.");
    }

    private static Folds Split(LabelledSamples samples, ValidationOptions validation, Job job)
    {
        var folds = Folds.Of(samples.Set, validation.Folds, validation.Seed);
        string[] untested = [.. samples.Legend.Names.Zip(samples.Set.RowsByClass()).Where(one => one.Second.All(row => folds.OfSample[row] < 0)).Select(one => one.First)];
        if (untested.Length > 0)
        {
            job.Warn($"{Phrase.Quoted(untested)} could not be validated: a class needs more than one {samples.Grouping} for that, so add samples elsewhere.");
        }

        if (samples.Grouping == "row")
        {
            job.Warn("Rows were split one by one; if several come from the same field or place, the accuracy is too high, so give a group field.");
        }

        return folds;
    }

    private static Holdout LoadHoldout(SampleSource source, SampleOptions options, LabelledSamples training, ImageSeries? images, Job job)
    {
        LabelledSamples held;
        if (images is null)
        {
            held = SampleTable.Read(source, training.Features.Names, job);
        }
        else
        {
            var located = SampleLocator.Locate(source with { IsReference = true }, images.Grid, job.Part(0, 0.2));
            var trained = training.Pixels.Select(pixel => (pixel.Column, pixel.Row)).ToHashSet();
            int[] unseen = [.. located.Places.Index().Where(place => !trained.Contains(place.Item)).Select(place => place.Index)];
            located = located.Keep(unseen, "used for training too", "give independent samples, or none for cross-validation", job);
            held = LabelledSamples.Extract(images.BindOwn(training.Features), located, job.Part(0.2, 1));
        }

        return options.Table?.Location == source.Source.Location
            ? throw source.Source.Fault("it is the training table itself; give independent samples, or none for cross-validation.")
            : new Holdout(held, LegendUnion.Of(training.Legend, held.Legend, source.Source.Parameter, job));
    }
}
