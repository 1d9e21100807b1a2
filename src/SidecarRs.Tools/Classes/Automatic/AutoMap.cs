using SidecarRs.Tools.Classes.Samples;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Mapping.ClassMaps;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Classes.Automatic;

internal sealed class AutoMap()
    : Tool<AutoMap.Options, AutoMap.Result>(
        "auto-map",
        "Automatic land-cover map (start here)",
        ToolGroups.Classification,
        """
        Makes the best class map that it can from an image and labelled samples, with nothing else to decide.

        It looks at each pixel's surroundings, averages several learners, and smooths the result without blurring edges. The report says what was done, how accurate the map is beside a plain random forest, and which classes need more samples.

        Draw five or more small polygons for each class, spread over the whole image.
        """
    )
{
    private const string TooFewToTest =
        "The map was made, but the samples are too few to judge it, so its accuracy is not known; add samples of each class in other places.";

    protected override string[] Keywords =>
        ["supervised classification", "land use", "LULC", "machine learning", "ensemble", "crop map", "automatic"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var mappingStep = plan.Add(9);

        var comparing = plan.Add(0.5, "Comparing with a plain forest");

        var samples = options.Samples with { Reading = options.Samples.Reading.FillingGaps() };
        var run = ClassTask.RunOf(new AutoLearner(options.Effort), samples, options.Validation) with
        {
            Objects = options.ByObjects,
            ModelFile = options.Model,
        };
        var mapping = new TrainedMap(options.Output)
        {
            Certainty = options.Certainty,
            Objects = options.ByObjects.Beside(options.Samples),
        };
        var (trained, map) = run.TrainAndMap(options.Extent, mapping.Make, mappingStep.Begin());

        var findings = (AutoFindings)trained.Findings;

        var baseline = ForestBaseline.Run(trained, findings, comparing.Begin());
        var recipe = AutoSettings.Of(findings, trained);
        var advice = SampleAdvice.For(trained.Samples, trained.Scores.Assessment);
        bool wasToBeTested = options.Validation is not { Folds: 0, Validation: null };
        Announce(trained, baseline, advice, wasToBeTested, job);
        job.WarnOfEach(AutoWarnings.Of(trained, baseline, options.Extent.Length == 0 ? map : null));

        report.Add(part =>
            [
                .. AutoReport.Summary(
                    baseline,
                    trained.Scores.ForTheMap,
                    wasToBeTested ? TooFewToTest : trained.Scores.Summary
                ),
                .. MapReport.Blocks(map, part),
                .. AutoReport.Advice(advice, trained.Samples),
                .. AutoReport.Recipe(recipe),
                .. baseline is null ? [] : AccuracyReport.Blocks(trained.Scores.Assessment),
                .. trained.Scores.ForTheMap?.Blocks(trained.TestsAreTooNear) ?? [],
                .. TrustReport.Blocks(trained),
                .. SampleReport.Blocks(findings.OnBands.Samples),
            ]
        );
        return new Result(trained, map, baseline, recipe, advice);
    }

    private static void Announce(
        TrainedClassifier trained,
        ForestBaseline? baseline,
        SampleAdvice[] advice,
        bool wasToBeTested,
        Job job
    )
    {
        job.Log(trained.Scores.Summary);
        if (wasToBeTested && trained.Scores.Assessment is null)
        {
            job.WarnFirst(TooFewToTest);
        }

        if (baseline is { IsLost: true })
        {
            job.Warn(baseline.Conclusion);
        }
        else if (baseline is not null)
        {
            job.Log($"{baseline.Conclusion} {AutoReport.LookAtBorders}");
        }

        if (advice.Length > 0)
        {
            job.Log($"More samples would help {Phrase.Quoted(advice.Select(one => one.Name))}.");
        }
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(SampleOptions.Input), nameof(SampleOptions.Samples)],
            Without = [nameof(SampleOptions.Table), nameof(SampleOptions.Columns), nameof(SampleOptions.Features)]
        )]
        public SampleOptions Samples { get; init; } = new();

        [Parameter(
            "Effort",
            "Thorough grows more trees from more samples, and smooths farther. It takes about three times as long, and gains little but among large fields.",
            Advanced = true
        )]
        public Effort Effort { get; init; }

        [Include(Advanced = true)]
        public ValidationOptions Validation { get; init; } = new();

        [Parameter(
            Common.ExtentLabel,
            Common.ExtentHelp + " Samples outside it still train.",
            Kind = Kind.Extent,
            Parents = ["input"],
            Advanced = true,
            ReadsBeyond = true
        )]
        public double[] Extent { get; init; } = [];

        [Parameter("Land cover", "The class map, with its legend.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }

        [Parameter(
            "Model",
            "The whole recipe, trained, to classify other images with.",
            Kind = Kind.FileOutput,
            Extensions = [ModelFile.Extension]
        )]
        public Destination? Model { get; init; }

        [Include(Advanced = true)]
        public CertaintyOptions Certainty { get; init; } = new();

        [Include]
        public ObjectOptions ByObjects { get; init; } = new();
    }

    internal sealed record Result : ClassifierResult
    {
        public Result(
            TrainedClassifier trained,
            WrittenMap map,
            ForestBaseline? baseline,
            AutoSettings recipe,
            SampleAdvice[] advice
        )
            : base(trained, map)
        {
            ForestAccuracy = baseline?.Forest.ToResult();
            Gain = baseline?.Lead.Value;
            GainCi95 = baseline?.Lead.Interval?.ToArray();
            Recipe = recipe;
            Classes = map.MeasuredClasses;
            NeedMoreSamples = advice;
            SuspectSamples = trained.Scores.ListedSuspects;
            Features = trained.Model.Features.Names;
            Samples = ClassSamples.Of(trained.Samples);
            NodataPixels = map.NodataPixels;
            UnclassifiedPixels = map.UnclassifiedPixels;
            InapplicablePixels = map.InapplicablePixels;
            Objects = map.Objects?.Result;
        }

        /// <summary>The accuracy of a plain random forest on the bands, on the same held-out samples.</summary>
        public AccuracyResult? ForestAccuracy { get; }

        [Scalar("Gain in overall accuracy over a plain forest")]
        public double? Gain { get; }

        public double[]? GainCi95 { get; }

        public AutoSettings Recipe { get; }

        public MeasuredClass[] Classes { get; }

        public SampleAdvice[] NeedMoreSamples { get; }

        public Suspect[] SuspectSamples { get; }

        public string[] Features { get; }

        public ClassSamples[] Samples { get; }

        public long NodataPixels { get; }

        public long UnclassifiedPixels { get; }

        public long? InapplicablePixels { get; }

        public ObjectsResult? Objects { get; }
    }
}
