using SidecarRs.Methods.Filters;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Samples;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Studies;

internal sealed class KernelStudy()
    : Tool<KernelStudy.Options, KernelStudy.Result>(
        "study-d",
        "Tables of study D: SVM kernels and maximum likelihood",
        ToolGroups.Studies,
        """
        Chooses bands by divergence, and compares maximum likelihood and four SVM kernels on them, after a majority filter.

        After Arekhi and Adibnejad. It gives the Jeffries-Matusita distances between the classes, five error matrices and five maps. NDVI, RVI and principal components are tested as further candidates.
        """
    )
{
    protected override string[] Keywords => ["land use", "Landsat", "MLC", "error matrix"];

    protected override Result Run(Options options, Job job, Report report)
    {
        Checks.OddWindow(options.Size, "size");
        var plan = job.Plan();
        var reading = plan.Add(1);
        var comparing = plan.Add(7);
        var testingCandidates = plan.Add(3, "Testing indices and components");
        var mapping = plan.Add(3);

        var samples = options.Samples.AtMost(new SvmClassifier().MostSamples);
        var images = samples.OpenImages(features: null, job);
        var features = new StudyFeatures(
            images,
            samples.Reading,
            StudyFeatures.Numbered(samples.Images(), samples.Bands, job),
            job
        );
        var spatial = new SpatialPlan(SmoothingRadius: 0, options.Size);
        var all = samples.Load([("bands", images.BindOwn(features.Bands))], options.Validation, reading.Begin())[0];
        all = all with { Data = all.Data with { Spatial = spatial } };

        ComparedMethod MethodOf(ClassifierOptions classifier) =>
            new(
                classifier.Title,
                all,
                classifier,
                new MethodSearch("divergence", new ClassSearches(new(), classifier).ByDivergence(options.Best))
            );

        ComparedMethod[] methods = [.. Classifiers().Select(MethodOf)];
        string? row = options.Files.Mapped.Among(methods.Select(method => method.Name));
        var table = new StudyTable(methods, comparing.Begin());
        var mapped = table.BestOf(compared => row is null || compared.Name == row);
        var candidates = new KernelCandidates(
            features,
            samples,
            options.Validation,
            spatial,
            table.Best.Method.Classifier,
            testingCandidates.Begin()
        );
        var map = options.Files.Write(table, mapped, mapping.Begin());

        var chosen = table.Best.Model!.Samples;
        var gaussians = ClassGaussians.Fit(Moments.PerClass(chosen.Set, job.Silent()), job.Silent());
        PairSeparability[] pairs =
        [
            .. PairSeparability.Of(gaussians, chosen.Legend.Names, job.Silent()).OrderBy(pair => pair.JeffriesMatusita),
        ];

        report.Add(() =>
            [
                .. table.Overall("Classifier"),
                .. ChosenBands(table.Best.Model.Selection!, pairs, options.Best),
                .. SeparabilityReport.Blocks(pairs, best: null),
            ]
        );
        report.Add(candidates.Blocks);
        report.Add(() => [.. table.ByClass("Classifier"), .. table.Measured.SelectMany(Matrix), .. map]);
        report.Add(() => SampleReport.Blocks(all.Data.Samples, table.Best.Model.Selection!.Chosen));
        return new Result(table.ResultFor(mapped))
        {
            Bands = chosen.Features.Names,
            Pairs = pairs,
            Candidates = candidates.Rows,
        };
    }

    private static IEnumerable<ClassifierOptions> Classifiers()
    {
        yield return new ClassifierOptions { Classifier = new MaximumLikelihoodClassifier() };
        KernelChoice[] kernels = [KernelChoice.Linear, KernelChoice.Polynomial, KernelChoice.Rbf, KernelChoice.Sigmoid];
        foreach (var kernel in kernels)
        {
            yield return SvmClassifier.WithKernel(kernel, new ClassifierOptions().Settings);
        }
    }

    private static IEnumerable<Block> ChosenBands(SelectionOutcome<int> selection, PairSeparability[] pairs, int? count)
    {
        string limit =
            selection.Names.Length > Separability.MostCandidates
                ? $"The best {Separability.MostCandidates} bands were the candidates. "
                : "";
        string rule = count is null
            ? $"{limit}A band was dropped only if every pair of classes kept {Separability.KeptShare:0%} of its divergence without it. "
            : "";
        yield return new Heading("Bands chosen by divergence");
        yield return new Paragraph(
            $"{string.Join(", ", selection.Selected)}: {selection.Selected.Length} of {selection.Names.Length}, with a mean transformed divergence of {pairs.Average(pair => pair.TransformedDivergence):0.000}. "
                + rule
                + "To measure the accuracy, they were chosen again without the test samples. The distances below are in these bands."
        );
    }

    private static IEnumerable<Block> Matrix(AssessedMethod one) =>
        AccuracyReport.Matrix(one.Assessment, $"Error matrix: {one.Method.Name}");

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(SampleOptions.Input), nameof(SampleOptions.Samples)],
            Without = [nameof(SampleOptions.Features), nameof(SampleOptions.Table), nameof(SampleOptions.Columns)]
        )]
        public SampleOptions Samples { get; init; } = new();

        [Parameter(
            "Number of bands to keep",
            "Those with the highest mean transformed divergence. By default every band that adds to the divergence is kept, which may be all.",
            Minimum = 1,
            Maximum = 50
        )]
        public int? Best { get; init; }

        [Parameter(
            "Majority filter size",
            "An odd number of pixels; 1 for no filter.",
            Advanced = true,
            Minimum = 1,
            Maximum = MajorityFilter.LargestSize
        )]
        public int Size { get; init; } = 3;

        [Include]
        public ValidationOptions Validation { get; init; } = new();

        [Include]
        public StudyFiles Files { get; init; } = new();
    }

    internal sealed record Result : StudyResult
    {
        public Result(StudyResult table)
            : base(table) { }

        public required string[] Bands { get; init; }

        /// <summary>The pairs of classes in those bands, with the hardest first.</summary>
        public required PairSeparability[] Pairs { get; init; }

        public required CandidateRow[] Candidates { get; init; }
    }
}
