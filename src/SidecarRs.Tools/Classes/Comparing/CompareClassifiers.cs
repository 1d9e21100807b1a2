using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Samples;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Inputs.FeatureSets;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Classes.Comparing;

internal sealed class CompareClassifiers()
    : Tool<CompareClassifiers.Options, CompareClassifiers.Result>(
        "compare-classifiers",
        "Compare classifiers and features",
        ToolGroups.Classification,
        """
        Measures several classifiers, feature sets and searches on the same held-out samples, ranks them and saves the best as a model.

        The winner was picked by these very samples, so its figure is a little flattered; check its map with independent samples before you publish it.
        """
    )
{
    protected override string[] Keywords =>
        ["supervised classification", "SVM", "MLC", "confusion matrix", "benchmark", "cross-validation"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var reading = plan.Add(1);
        var comparing = plan.Add(18);
        var trainingTheBest = plan.Add(1, "Training the best");

        var samples = options.Samples.AtMost(options.Classifiers.Min(classifier => classifier.MostSamples));
        var sets = ComparedFeatureSets.Load(
            options.Features,
            options.WithBands,
            samples,
            options.Validation,
            reading.Begin()
        );
        sets[0].Data.RequireHeldOut();
        var ranked = MethodRanking.Run([.. MethodsToCompare(options, sets)], comparing.Begin());
        var best = ranked[0];
        var rows = Array.ConvertAll(ranked, measured => ComparisonRow.Of(measured, best, ranked.Length));
        string[] asGood = [.. rows.Skip(1).Where(row => !row.WorseThanBest).Select(row => row.Name)];
        if (asGood.Length > 0)
        {
            job.Log($"The lead of '{rows[0].Name}' over {Phrase.Quoted(asGood)} may be noise.");
        }

        if (options.Model is not null)
        {
            var trained = best.Model ?? best.Method.Train(trainingTheBest.Begin().ProgressOnly());
            trained.Save(options.Model);
        }

        if (options.Output is not null)
        {
            ComparisonRow.WriteTable(options.Output, rows);
        }

        report.Add(() =>
            [
                .. ComparisonReport.Blocks(rows),
                .. AccuracyReport.Blocks(best.Assessment, $"Accuracy of the best: {rows[0].Name}"),
                .. SampleReport.Blocks(best.Method.Data.Samples),
            ]
        );
        return new Result(rows[0].Accuracy, rows[0].Name, rows);
    }

    private static IEnumerable<ClassifierOptions> Classifiers(Options options)
    {
        foreach (var classifier in options.Classifiers.Distinct())
        {
            if (classifier is not SvmClassifier)
            {
                yield return options.Settings with
                {
                    Classifier = classifier,
                };
                continue;
            }

            foreach (var kernel in options.Kernels.Distinct())
            {
                yield return SvmClassifier.WithKernel(kernel, options.Settings.Settings);
            }
        }
    }

    private static IEnumerable<ComparedMethod> MethodsToCompare(Options options, NamedTrainingData[] sets)
    {
        ClassifierOptions[] classifiers = [.. Classifiers(options)];
        bool featuresDiffer = sets.Length > 1 || options.Select.Length > 0 || options.MaxDates is not null;
        var searched = sets[^1];
        foreach (var classifier in classifiers)
        {
            foreach (var set in sets)
            {
                yield return new ComparedMethod(NameOf(classifier, set.Name), set, classifier);
            }

            foreach (var method in options.Select.Distinct())
            {
                var search = MethodSearch.AmongFeatures(method, options.Search, classifier);
                yield return new ComparedMethod(
                    NameOf(classifier, method.Choice().Label),
                    searched,
                    classifier,
                    search
                );
            }

            if (options.MaxDates is int count)
            {
                var search = new MethodSearch("dates", new ClassSearches(options.Search, classifier).AmongDates(count));
                yield return new ComparedMethod(
                    NameOf(classifier, $"Best {Phrase.Count(count, "date")}"),
                    searched,
                    classifier,
                    search
                );
            }
        }

        // A name says only what differs between the methods.
        string NameOf(ClassifierOptions classifier, string features)
        {
            if (!featuresDiffer)
            {
                return classifier.Title;
            }

            return classifiers.Length == 1 ? features : $"{classifier.Title}: {features}";
        }
    }

    internal sealed record Options : ToolOptions
    {
        [Include(Without = [nameof(SampleOptions.Features)])]
        public SampleOptions Samples { get; init; } = new();

        [Parameter(
            "Feature sets",
            "Each is tried with each classifier. By default the bands themselves.",
            Kind = Kind.File,
            Extensions = [FeatureSetFile.Extension]
        )]
        public Source[] Features { get; init; } = [];

        [Parameter("Also try the bands alone", "Beside the feature sets.")]
        public bool WithBands { get; init; }

        [Parameter("Classifiers", "Those to compare.")]
        public ClassifierKind[] Classifiers { get; init; } =
        [
            new RandomForest(),
            new SvmClassifier(),
            new MaximumLikelihoodClassifier(),
            new GradientBoosting(),
            new MinimumDistance(),
            new SpectralAngleMapper(),
        ];

        [Parameter("SVM kernels", "The SVM is tried with each of them.")]
        public KernelChoice[] Kernels { get; init; } = [KernelChoice.Rbf];

        [Parameter(
            "Searches",
            "Each chooses among the features of the last set, and is repeated inside every fold.",
            Only = ["ga", "pso", "gsa", "forward", "importance", "jm", "pca", "divergence", "aco"]
        )]
        public SearchChoice[] Select { get; init; } = [];

        [Parameter(
            "Also try the best dates",
            "How many dates of the last feature set to choose.",
            Advanced = true,
            Minimum = 1
        )]
        public int? MaxDates { get; init; }

        [Include(Advanced = true)]
        public SearchOptions Search { get; init; } = new();

        [Include(Without = [nameof(ClassifierOptions.Classifier), nameof(SvmSettings.Kernel)])]
        public ClassifierOptions Settings { get; init; } = new();

        [Include]
        public ValidationOptions Validation { get; init; } = new();

        [Parameter(
            "Comparison",
            "A table with a row per method, the best first.",
            Kind = Kind.TableOutput,
            Suggested = true
        )]
        public Destination? Output { get; init; }

        [Parameter(
            "Best model",
            "The best classifier, trained on all training samples.",
            Kind = Kind.FileOutput,
            Extensions = [ModelFile.Extension],
            Suggested = true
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

    internal sealed record Result(AccuracyResult? Accuracy, string Best, ComparisonRow[] Table)
        : AssessedResult(Accuracy);
}
