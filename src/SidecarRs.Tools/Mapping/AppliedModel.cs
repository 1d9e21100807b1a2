using SidecarRs.Geo.Images;
using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Change;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Series;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping;

/// <summary>A saved model on an image that may be another than its own.</summary>
internal sealed class AppliedModel<TTarget>
{
    // So many of the remembered pixels tell whether an image is the model's own. They lie together, and so are quick to read.
    private const int TellingPixels = 24;
    private const double EqualShare = 0.75;
    private const double EqualInDeviations = 1e-3;

    // The middles of two seasons lie at least so many days apart.
    private const double AnotherYear = 270;

    private readonly Model<TTarget> model;

    /// <param name="fillsGaps">Even a date that is there is interpolated where it is cloudy.</param>
    public AppliedModel(Model<TTarget> model, ImageSeries images, AdaptChoice adapt, Job job, bool fillsGaps = false)
    {
        this.model = model;
        Features = images.Bind(model.Features, job, fillsGaps);
        WarnOfUnusedYears(images.AllBands, job);
        var trained = model.TrainingImage.Value;
        IsOwnImage = trained is null ? null : HasTheValuesOf(trained, job.Silent());
        IsAnotherYear = IsOwnImage != true && LiesInAnotherYear(trained);
        if (adapt == AdaptChoice.None || IsOwnImage == true)
        {
            WarnOfAnotherQuantity(trained, images, job);
            UnitsCheck.Warn(model, Features, job);
            return;
        }

        if (trained is null || images.Holds(model.Features))
        {
            throw new InputException(
                "adapt",
                trained is null
                    ? "this model does not remember its image, since it learnt from a table or is of an earlier version; train it again on the image."
                    : "the image holds finished features, and only bands can be matched; give the bands."
            );
        }

        // The extent changes no value.
        var adapter = new ImageAdapter(model.Features, trained, bands =>
            images.Uncropped.Bind(bands, job.Silent(), fillsGaps)
        );
        var (adapted, how) = adapter.Adapt(adapt, job.Silent());
        Adaptation = how;
        job.Assume($"The image was matched to the model's own {how}.");
        if (adapter.TakesGroundAsUnchanged)
        {
            job.Guess(
                "'adapt' assumes that most of the ground has not changed. If most fields have a new crop, the map is wrong; check it with new samples."
            );
        }

        UnitsCheck.WarnOfOtherPixels(model, Features, job);
        Features = images.Bind(adapted, job.Silent(), fillsGaps);
    }

    public BoundFeatures Features { get; }

    /// <summary>It is null for a model that does not remember its image.</summary>
    public bool? IsOwnImage { get; }

    /// <summary>Labels at the places that trained the model are then new labels, and may test the map.</summary>
    public bool IsAnotherYear { get; }

    /// <summary>This says how the image was matched to the model's own. It is null if it was not.</summary>
    public string? Adaptation { get; }

    private int[] UsedSteps => StepMatcher.StepsOf(Features.Features);

    /// <summary>Gives a sentence for the paragraph on the method.</summary>
    public string Describe(Subject? imagery)
    {
        string matched = Adaptation is null ? "" : $" That was first matched to the training imagery {Adaptation}.";
        string untested = IsOwnImage == false ? " The model's accuracy was not measured on this imagery." : "";
        return $"The model was applied to the imagery ({imagery}).{matched}{untested}";
    }

    /// <summary>Marks the output of a map by this model.</summary>
    public Destination Marking(Destination output) => output with { BandsOfOtherYears = IsAnotherYear ? [1] : [] };

    private static void WarnOfAnotherQuantity(TrainingImage? trained, ImageSeries images, Job job)
    {
        static string NameOf(Quantity quantity) =>
            quantity switch
            {
                Quantity.SurfaceReflectance => "reflectance at the surface",
                Quantity.TopReflectance => "reflectance at the top of the atmosphere",
                _ => "radiance",
            };

        var (learnt, given) = (trained?.Quantity ?? Quantity.Unknown, images.Acquisition.Quantity);
        if (learnt != given && learnt != Quantity.Unknown && given != Quantity.Unknown)
        {
            job.Suspect(
                $"The model learnt from {NameOf(learnt)}, and this image holds {NameOf(given)}, which spoils the map; prepare both alike."
            );
        }
    }

    private void WarnOfUnusedYears(FeatureSet offered, Job job)
    {
        static double DaysOf(FeatureSet series) =>
            (series.Times[^1].Date!.Value - series.Times[0].Date!.Value).TotalDays;

        // An interpolation names its dates itself.
        bool isInterpolated = Features.Features.Graph().OfType<InterpolatedFeature>().Any();
        if (
            isInterpolated
            || !offered.IsDated
            || !model.Features.IsDated
            || DaysOf(offered) <= DaysOf(model.Features) + 365
        )
        {
            return;
        }

        var used = UsedSteps.Select(step => Features.Features.Times[step].Label).ToArray();
        if (used.Length > 0)
        {
            job.Guess(
                $"Only the dates from {used[0]} to {used[^1]} were mapped; for a map of each year, use 'map-years'."
            );
        }
    }

    private bool HasTheValuesOf(TrainingImage trained, Job job)
    {
        var whole = Features.Images.Whole;
        var (rows, places) = trained.On(whole.Grid, whole.Images[0].Source);
        int count = Math.Min(TellingPixels, rows.Length);
        float[][] found = whole.BindOwn(Features.Features.Subset(trained.Features)).At(places[..count], job);
        double[] deviations = ImageShift.DeviationsOf(trained.FeatureValues);
        bool IsEqual(int pixel) =>
            found
                .Index()
                .All(feature =>
                    Math.Abs(feature.Item[pixel] - trained.FeatureValues[feature.Index][rows[pixel]])
                    <= EqualInDeviations * deviations[feature.Index]
                );

        // A model of several seasons has no image of its own.
        return count > 0
            && trained.Seasons.Length <= 1
            && Enumerable.Range(0, count).Count(IsEqual) >= EqualShare * count;
    }

    private bool LiesInAnotherYear(TrainingImage? trained)
    {
        double[] seasons = trained?.Seasons ?? (TrainingImage.MiddleOf(model.Features) is double own ? [own] : []);
        int[] steps = UsedSteps;
        var used = Features.Features with { Times = [.. steps.Select(step => Features.Features.Times[step])] };
        return seasons.Length > 0
            && steps.Length > 0
            && TrainingImage.MiddleOf(used) is double middle
            && seasons.All(season => Math.Abs(season - middle) >= AnotherYear);
    }
}
