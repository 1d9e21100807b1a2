using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Detection;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Preparation.Radiometry;

namespace SidecarRs.Tools.Studies;

internal sealed class TargetStudy()
    : Tool<TargetStudy.Options, TargetStudy.Result>(
        "study-e",
        "Tables of study E: a target below pixel size",
        ToolGroups.Studies,
        """
        Masks a series by a rule, lets a genetic algorithm choose features for four detectors and each target, and judges them on separate ground.

        After Shakeri et al. The scores are those of one detector, fused over the targets. Scenes are joined, corrected for the atmosphere and, with an elevation model, for the terrain, and their clouds are filled.
        """
    )
{
    private static readonly DetectorKind[] Kinds =
    [
        DetectorKind.Cem,
        DetectorKind.Mf,
        DetectorKind.Ace,
        DetectorKind.Asmf,
    ];

    protected override string[] Keywords => ["sub-pixel", "wild almond", "CEM", "ROC"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var preparing = plan.Add(3);
        var masking = plan.Add(1);
        var training = plan.Add(15);
        var scoring = plan.Add(1);

        string rule = WholeRule(options);
        var raw = new RawProducts(options.Raw, options.Atmosphere, options.Files.Any)
        {
            Scenes = options.Scenes,
            SavesModel = options.Files.Model is not null,
        };
        var prepared = raw.Prepare(options.Images, preparing.Begin());
        if (options is { Winter: { } winter, Spring: { } spring })
        {
            // These calls only make sure that a wrong date is refused under its own name.
            var dates = prepared.Open(job.Silent()).AllBands;
            dates.StepOf(winter.Trim(), "winter");
            dates.StepOf(spring.Trim(), "spring");
        }

        var (mask, counts) = Mask(prepared, rule, options, masking.Begin());

        var images = (prepared with { Mask = mask }).Open(job);
        var features = new StudyFeatures(
            images,
            prepared.Reading,
            StudyFeatures.Numbered(options.Images, options.Images.Bands, job),
            job
        )
        {
            SoilSlope = options.Roles.SoilSlope,
        };
        var all = features.Build(StudyFeatures.WithBands with { Indices = features.Available(options.Indices) });

        var search = new DetectorSearch(Kinds, SearchChoice.Genetic, options.Search, Jointly: false)
        {
            MaxDates = options.MaxDates,
        };
        var trained = new DetectorTraining(
            images.BindOwn(all),
            options.Evidence,
            search,
            options.Seed,
            training.Begin()
        );
        var kept = trained.FinalOf(options.Method);
        double threshold = trained.Keep(kept, options.Files, scoring.Begin());

        var differences = trained.CompareKinds(job.Silent());
        report.Add(() => [.. DetectorReport.Areas(trained, kept), .. differences.Blocks("AUC", "0.000")]);
        report.Add(reporting => ScorePictures.Blocks(trained, Kinds, options.Evidence, reporting));
        report.Add(() => [.. TargetReport.Curves(trained, Kinds), .. TargetReport.CurvesByTarget(trained, Kinds)]);
        report.Add(() =>
            [
                .. TargetReport.ChosenByDate(trained, Kinds, options.Method),
                .. TargetReport.ChosenByVariable(trained, Kinds),
                .. TargetReport.Mask(rule, counts.KeptPixels, counts.LeftOutPixels),
            ]
        );
        report.Add(raw.Blocks);
        return new Result(new DetectorResult(trained, kept, threshold))
        {
            Rule = rule,
            KeptPixels = counts.KeptPixels,
            Differences = differences.Real,
        };
    }

    private static string WholeRule(Options options) =>
        (options.Winter, options.Spring) switch
        {
            (null, null) => options.Rule,
            (null, _) => throw new InputException(
                "winter",
                "the spring date is compared with it; give both, or neither."
            ),
            (_, null) => throw new InputException(
                "spring",
                "the winter date is compared with it; give both, or neither."
            ),
            var (winter, spring) => $"({options.Rule}) and NDVI@{winter.Trim()} < NDVI@{spring.Trim()}",
        };

    private static (Source Mask, MakeMask.Result Counts) Mask(
        ImageOptions images,
        string rule,
        Options options,
        Job job
    )
    {
        var masking = new MakeMask.Options
        {
            Images = images,
            Rule = rule,
            Roles = options.Roles,
            Output = StudyFiles.Scratch(options.Files.Any, "mask.tif"),
        };
        var counts = new MakeMask().Apply(masking, job.ProgressOnly(), new Report([]));
        if (counts.KeptPixels == 0)
        {
            throw new InputException(
                "rule",
                $"no pixel meets '{rule}', so there is nowhere to look; the default suits dry land, so raise its limit for the NDVI."
            );
        }

        return (masking.Output.AsSource() with { Parameter = "rule" }, counts);
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(ImageOptions.Input)],
            Without = [nameof(ImageOptions.Features), nameof(ImageOptions.Extent)]
        )]
        public ImageOptions Images { get; init; } = new();

        [Include(Requiring = [nameof(DetectorEvidence.Targets)])]
        public DetectorEvidence Evidence { get; init; } = new();

        [Parameter("Mask rule", "Where to look. The default suits the paper's dry land; change it for yours.")]
        public string Rule { get; init; } = "NDVI <= 0.3 on every date and not NDWI > 0 on any date";

        [Parameter(
            "Winter date",
            "Such as 2018-01-20, or a date's number. As in the paper, the NDVI must then be lower than in spring."
        )]
        public string? Winter { get; init; }

        [Parameter("Spring date", "Such as 2018-04-25, or a date's number.")]
        public string? Spring { get; init; }

        [Parameter("Indices", Common.StudyIndicesHelp)]
        public SpectralIndex[] Indices { get; init; } =
            StudyFeatures.IndicesCalled("NDVI SR SAVI MSAVI IPVI PVI WDVI GNDVI NDWI NGRDI GCC BI2");

        [Include(Only = [nameof(RoleOptions.SoilSlope)])]
        public RoleOptions Roles { get; init; } = new();

        [Parameter(DetectorSearch.MaxDatesLabel, DetectorSearch.MaxDatesHelp, Advanced = true, Minimum = 1)]
        public int? MaxDates { get; init; }

        [Parameter(
            "Detector of the scores",
            "All four are judged. In the paper, CEM did best.",
            Only = ["cem", "mf", "ace", "asmf"],
            Advanced = true
        )]
        public DetectorKind Method { get; init; } = DetectorKind.Cem;

        [Include(Advanced = true, Without = [nameof(SearchOptions.Fitness)])]
        public SearchOptions Search { get; init; } = new() { Population = 100, SearchSamples = 10_000 };

        [Parameter(Common.SeedLabel, Common.SeedHelp, Advanced = true, Minimum = 0)]
        public int Seed { get; init; } = Common.DefaultSeed;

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
        public DetectorFiles Files { get; init; } = new();
    }

    internal sealed record Result : DetectorResult
    {
        public Result(DetectorResult detectors)
            : base(detectors) { }

        public required string Rule { get; init; }

        public required long KeptPixels { get; init; }

        public required RealDifference[] Differences { get; init; }
    }
}
