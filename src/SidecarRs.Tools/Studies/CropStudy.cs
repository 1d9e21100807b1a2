using SidecarRs.Geo.Images;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Samples;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Classes.Selection;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Preparation.Radiometry;

namespace SidecarRs.Tools.Studies;

internal sealed class CropStudy()
    : Tool<CropStudy.Options, CropStudy.Result>(
        "study-b",
        "Tables of study B: crops from a time series",
        ToolGroups.Studies,
        """
        Finds the best dates of a season, and compares a random forest on their bands, with indices, and with differences between them.

        After Saei Jamalabad, Abkar and Mojaradi. It also gives each date's importance, the accuracy by the last date used, and a run with two classes merged. Scenes are joined, corrected for the atmosphere and, with an elevation model, for the terrain, and their clouds are filled.
        """
    )
{
    // This limits samples times features. Differences between all dates make thousands of features.
    private const int MostValues = 100_000_000;

    private const int MostCurves = 9;

    protected override string[] Keywords => ["time series", "wheat", "barley", "early season"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var preparing = plan.Add(10);
        var reading = plan.Add(3);
        var comparing = plan.Add(40);
        var merging = plan.Add(30, "With two classes merged");
        var measuringByDate = plan.Add(10, "Measuring accuracy by date");
        var measuringMerged = plan.Add(10, "Measuring accuracy by date");
        var combining = plan.Add(5, "Comparing combinations of dates");
        var mapping = plan.Add(7);

        var given = options.Samples.Images();
        var raw = new RawProducts(options.Raw, options.Atmosphere, options.Files.Any)
        {
            Scenes = options.Scenes,
            SavesModel = options.Files.Model is not null,
        };
        var samples = (options.Samples with { Merge = [] }).On(raw.Prepare(given, preparing.Begin()));
        samples = samples with { Reading = samples.Reading.ForDates() };
        var images = samples.OpenImages(features: null, job);
        if (images.AllBands.Times.Count < 2)
        {
            throw options.Scenes.Period is not null
                ? new InputException("period", "all scenes lie in one period; give a shorter one.")
                : new InputException(
                    "input",
                    "there is only one date; give several images, or one whose bands have dates."
                );
        }

        var sets = SetsOf(
            new StudyFeatures(images, samples.Reading, StudyFeatures.Numbered(given, given.Bands, job), job),
            options,
            job
        );
        var fullest = images.BindOwn(sets[^1].Features);
        samples = samples with
        {
            MaxSamples = samples.MaxSamples
                ?? Math.Min(options.Forest.MostSamples, MostValues / fullest.Features.Count),
        };
        var season = samples.Load([("all dates", fullest)], options.Validation, reading.Begin())[0];

        if (options.Samples.Merge.Length > 0)
        {
            // This call only makes sure that a wrong name is refused before the work.
            (samples with { Merge = options.Samples.Merge }).Extract(
                ClassSampleReader.Instance,
                images.BindOwn(sets[0].Features.Subset([0])),
                job.Silent()
            );
        }

        var forest = options.Forest;
        var allDates = new ComparedMethod($"All {images.AllBands.Times.Count} dates: {sets[^1].Name}", season, forest);
        ComparedMethod[] methods = [.. OnBestDates(season, sets, forest, options), allDates];
        string? row = options.Files.Mapped.Among(methods.Select(method => method.Name));
        var table = new StudyTable(methods, comparing.Begin());
        var mapped = table.BestOf(compared => row is null || compared.Name == row);
        var merged = WithClassesMerged(table, samples, fullest, sets[^1], forest, options, merging.Begin());

        // One run shows the course as well as many.
        var once = season.Data with { Validation = options.Validation with { Repeats = 1 } };
        var curve = SeasonCurve.Measure(once, forest, followedClass: null, measuringByDate.Begin());
        var early = merged is null ? null : EarlyMapping(merged, once, forest, measuringMerged.Begin());
        var importance = ((ForestFindings)allDates.TrainUntested(job.Silent()).Findings).Sums;
        var combinations = DateCombinations.Measure(
            once,
            sets[^2].Features,
            importance.ByDate()!,
            forest,
            combining.Begin()
        );
        var map = options.Files.Write(table, mapped, mapping.Begin());

        var search = table.Measured[0].Model?.Selection;
        report.Add(() =>
            [
                .. CropReport.Dates(search),
                .. table.Overall("Dates and features"),
                .. table.ByClass("Dates and features"),
            ]
        );
        report.Add(() =>
            [
                .. DateCombinations.Blocks(combinations),
                .. CropReport.Importance(importance),
                .. SeasonReport.Blocks(curve, fullest.Features, null),
                .. CropReport.Merged(merged),
                .. early is null
                    ? []
                    : SeasonReport.Blocks(
                        early.Curve,
                        fullest.Features,
                        early.Name,
                        "Early mapping of the merged class"
                    ),
            ]
        );
        report.Add(() => [.. map, .. AccuracyReport.Matrix(mapped.Assessment, "Error matrix of the map")]);
        report.Add(() =>
            [
                .. SampleReport.Counts(season.Data.Samples),
                .. SignatureReport.CurvesAndChanges(season.Data.Samples, CurveVariables(sets)),
            ]
        );
        report.Add(raw.Blocks);
        return new Result(table.ResultFor(mapped))
        {
            Dates = search?.Selected ?? [],
            Merged = merged?.Rows[0],
            ImportanceByDate = importance.ByDate()!,
            ByLastDate = curve.Points,
            MergedByLastDate = early?.Curve.Points,
            Combinations = combinations,
        };
    }

    /// <summary>Lists the indices, or the bands if there are none.</summary>
    private static IEnumerable<string> CurveVariables((string Name, FeatureSet Features)[] sets)
    {
        var features = sets[^2].Features.Features;
        var shown = features.Any(feature => feature is not BandFeature)
            ? features.Where(feature => feature is not BandFeature)
            : features;
        return shown.Select(feature => feature.Variable).Distinct().Take(MostCurves);
    }

    /// <summary>Follows the merged class through the season.</summary>
    private static FollowedClass EarlyMapping(
        StudyTable merged,
        TrainingData<int> unmerged,
        ClassifierOptions forest,
        Job job
    )
    {
        var data = merged.Best.Method.Data with { Validation = unmerged.Validation };
        var legend = data.Samples.Legend;
        string? part = unmerged.Samples.Legend.Names.Except(legend.Names).FirstOrDefault();
        int label = part is null ? -1 : legend.FindEvenIfMerged(part);
        return new FollowedClass(
            label < 0 ? null : legend.Names[label],
            SeasonCurve.Measure(data, forest, label < 0 ? null : label, job)
        );
    }

    /// <summary>Each has the features of the one before it.</summary>
    private static (string Name, FeatureSet Features)[] SetsOf(StudyFeatures features, Options options, Job job)
    {
        var withIndices = StudyFeatures.WithBands with { Indices = features.Available(options.Indices) };
        var withDifferences = withIndices with { Gradients = features.AllowGradients, Differences = DatePairs.All };
        if (!withDifferences.Gradients)
        {
            job.Warn(
                "Spectral gradients were left out, since they need two bands with known wavelengths; give 'wavelengths' or 'sensor'."
            );
        }

        List<(string, FeatureSet)> sets = [("bands", features.Bands)];
        if (withIndices.Indices.Length > 0)
        {
            sets.Add(("bands and indices", features.Build(withIndices)));
        }

        string indices = withIndices.Indices.Length > 0 ? ", indices" : "";
        string gradients = withDifferences.Gradients ? ", gradients" : "";
        return [.. sets, ($"bands{indices}{gradients} and differences", features.Build(withDifferences))];
    }

    private static IEnumerable<ComparedMethod> OnBestDates(
        NamedTrainingData season,
        (string Name, FeatureSet Features)[] sets,
        ClassifierOptions forest,
        Options options
    )
    {
        int count = Math.Min(options.MaxDates, season.Data.Samples.Features.Times.Count);
        var dates = new BestDates(season.Data, count, options.Search, forest);
        foreach (var (name, features) in sets)
        {
            var search = new MethodSearch("dates", dates.For(features));
            yield return new ComparedMethod(
                $"Best {Phrase.Count(count, "date")}: {name}",
                season with
                {
                    Name = name,
                },
                forest,
                search
            );
        }
    }

    /// <summary>Tests the best dates with two classes merged. It gives null if there is nothing to merge.</summary>
    private static StudyTable? WithClassesMerged(
        StudyTable table,
        SampleOptions samples,
        BoundFeatures features,
        (string Name, FeatureSet Features) set,
        ClassifierOptions forest,
        Options options,
        Job job
    )
    {
        string[] merge = options.Samples.Merge.Length > 0 ? options.Samples.Merge : MostConfused(table.Best);
        if (merge.Length == 0)
        {
            return null;
        }

        var season = (samples with { Merge = merge }).Load([(set.Name, features)], options.Validation, job.Silent())[0];
        var compared = OnBestDates(season, [set], forest, options).Single();
        return new StudyTable([compared with { Name = string.Join("; ", merge) }], job);
    }

    /// <summary>The two classes that are taken for each other most, as a rule to merge them; none if that would leave one.</summary>
    private static string[] MostConfused(AssessedMethod best)
    {
        string[] names = best.Method.Data.Samples.Legend.Names;
        long[][] counts = best.Assessment.Matrix.Counts;

        // A rule could not spell a name that holds its own signs.
        var pairs = Numbering
            .Pairs(names.Length)
            .Where(pair => !$"{names[pair.First]}{names[pair.Second]}".AsSpan().ContainsAny('+', '='));
        var (a, b) = pairs
            .DefaultIfEmpty()
            .MaxBy(pair => counts[pair.First][pair.Second] + counts[pair.Second][pair.First]);
        bool areConfused = a != b && counts[a][b] + counts[b][a] > 0;
        return names.Length > 2 && areConfused ? [$"{names[a]} + {names[b]}"] : [];
    }

    private sealed record FollowedClass(string? Name, SeasonCurve Curve);

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(SampleOptions.Input), nameof(SampleOptions.Samples)],
            Without = [nameof(SampleOptions.Features), nameof(SampleOptions.Table), nameof(SampleOptions.Columns)]
        )]
        public SampleOptions Samples { get; init; } = new();

        [Parameter("Indices", Common.StudyIndicesHelp)]
        public SpectralIndex[] Indices { get; init; } =
            StudyFeatures.IndicesCalled("NDVI SR SAVI MSAVI EVI STVI1 STVI3 STVI4 MNDVI");

        [Parameter("Number of dates", "How many to choose.", Minimum = 1)]
        public int MaxDates { get; init; } = 3;

        [Include(Only = [nameof(TreeSettings.Trees)])]
        public ClassifierOptions Forest { get; init; } = new();

        [Include(Only = [nameof(SearchOptions.Fitness), nameof(SearchOptions.SearchSamples)])]
        public SearchOptions Search { get; init; } = new();

        [Include]
        public ValidationOptions Validation { get; init; } = new() { Repeats = 3 };

        [Include(
            Advanced = true,
            Only = [
                nameof(AtmosphereOptions.Elevation),
                nameof(AtmosphereOptions.Dem),
                nameof(AtmosphereOptions.Aerosol),
                nameof(AtmosphereOptions.Aot),
                nameof(AtmosphereOptions.WaterVapour),
            ]
        )]
        public AtmosphereOptions Atmosphere { get; init; } = new();

        [Include]
        public RawProductOptions Raw { get; init; } = new();

        [Include(Advanced = true)]
        public SceneOptions Scenes { get; init; } = new();

        [Include]
        public StudyFiles Files { get; init; } = new();
    }

    internal sealed record Result : StudyResult
    {
        public Result(StudyResult table)
            : base(table) { }

        public required string[] Dates { get; init; }

        /// <summary>The row of the fullest set on its best dates. It is null if no classes were merged.</summary>
        public required ComparisonRow? Merged { get; init; }

        public required FeatureImportance[] ImportanceByDate { get; init; }

        public required DateAccuracy[] ByLastDate { get; init; }

        /// <summary>This follows the merged class. It is null if no classes were merged.</summary>
        public required DateAccuracy[]? MergedByLastDate { get; init; }

        public required DateCombination[] Combinations { get; init; }
    }
}
