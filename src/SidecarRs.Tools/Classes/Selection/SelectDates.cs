using SidecarRs.Geo.Series;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Inputs.FeatureSets;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Classes.Selection;

internal sealed class SelectDates()
    : Tool<SelectDates.Options, SelectDates.Result>(
        "select-dates",
        "Select dates",
        ToolGroups.Selection,
        """
        Finds the few dates of a series that separate the classes best, and shows how early in the season a good map can be made.

        A combination of dates takes every feature that needs no other date, differences included. The accuracy comes from samples that the search never saw.
        """
    )
{
    protected override string[] Keywords => ["time series", "multitemporal", "early season", "crop", "phenology"];

    protected override Result Run(Options options, Job job, Report report)
    {
        options.Classifier.WarnOfUnusedSettings(job);
        var plan = job.Plan();
        var reading = plan.Add(1);
        var training = plan.Add(39);
        var measuringByDate = plan.Add(10, "Measuring accuracy by date");

        var samples = options.Samples.AtMost(options.Classifier.MostSamples) with
        {
            Reading = options.Samples.Reading.ForDates(),
        };
        var season = ClassTask.LoaderOf(samples, options.Validation).Load(reading.Begin());
        if (season.Samples.Features.Times.Count < 2)
        {
            string parameter = options.Samples.Table is null ? "input" : "columns";
            throw new InputException(
                parameter,
                "there is only one date; give several images, one whose bands have dates, or columns named like red_t01."
            );
        }

        int? followedClass = options.Class is null ? null : season.Samples.Legend.Require(options.Class, "class");
        var data = options.Until is null ? season : Until(season, options.Until);
        var learner = new ClassSearches(options.Search, options.Classifier).AmongDates(options.MaxDates);
        var trained = ClassTask.Train(learner, data, training.Begin());
        trained.Save(options.Model, options.Output);

        var curve = SeasonCurve.Measure(data, options.Classifier, followedClass, measuringByDate.Begin());
        report.Add(() =>
            [
                .. SelectionReport.Blocks(trained),
                .. SeasonReport.Blocks(curve, data.Samples.Features, options.Class),
                .. AccuracyReport.Blocks(trained.Scores.Assessment, "Accuracy with the chosen dates"),
                .. TrainingReport.Blocks(trained),
            ]
        );
        return new Result(trained, curve.Points);
    }

    private static TrainingData<int> Until(TrainingData<int> season, string lastDate)
    {
        var features = season.Samples.Features;
        int[] early = SeasonCurve.FeaturesUntil(features, features.LastStepBy(lastDate, "until"));
        if (early.Length == 0)
        {
            throw new InputException(
                "until",
                "every feature needs a later date; choose a later one, or add features of single dates."
            );
        }

        return season.WithFeatures(early);
    }

    internal sealed record Options : ToolOptions
    {
        [Include]
        public SampleOptions Samples { get; init; } = new();

        [Parameter("Number of dates", "How many to choose.", Minimum = 1)]
        public int MaxDates { get; init; } = 3;

        [Parameter("Last date to use", "Such as 2024-05-31, or a date's number; for a map that must be ready by then.")]
        public string? Until { get; init; }

        [Parameter("Class to follow", "Its own accuracy is drawn against the last date used.")]
        public string? Class { get; init; }

        [Include]
        public ClassifierOptions Classifier { get; init; } = new();

        [Include(
            Without = [
                nameof(SearchOptions.MaxFeatures),
                nameof(SearchOptions.SizePenalty),
                nameof(SearchOptions.Population),
                nameof(SearchOptions.Iterations),
            ]
        )]
        public SearchOptions Search { get; init; } = new();

        [Include]
        public ValidationOptions Validation { get; init; } = new();

        [Parameter(
            "Chosen features",
            "A feature set for the training tools.",
            Kind = Kind.FileOutput,
            Extensions = [FeatureSetFile.Extension],
            Suggested = true
        )]
        public Destination? Output { get; init; }

        [Parameter(
            "Model",
            "The classifier, trained on the chosen features.",
            Kind = Kind.FileOutput,
            Extensions = [ModelFile.Extension]
        )]
        public Destination? Model { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    internal sealed record Result : SelectionResult
    {
        public Result(TrainedClassifier trained, DateAccuracy[] byLastDate)
            : base(trained)
        {
            Dates = trained.Selection!.Selected;
            ByLastDate = byLastDate;
        }

        public string[] Dates { get; }

        public DateAccuracy[] ByLastDate { get; }
    }
}
