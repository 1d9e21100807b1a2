using SidecarRs.Geo.Images;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Samples;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Preparation.Radiometry;

namespace SidecarRs.Tools.Studies;

internal sealed class SwarmStudy()
    : Tool<SwarmStudy.Options, StudyResult>(
        "study-a",
        "Tables of study A: selection by swarms",
        ToolGroups.Studies,
        """
        Compares an SVM on a hyperspectral image's bands, with indices, and on the features that PSO and GSA choose, beside a multispectral image.

        After Karimi Firozjaei, Sedighi and Neysani Samany. A Level 1 product is cleaned, corrected for the atmosphere and denoised first. The map is that of the best hyperspectral row. It takes a minute or more.
        """
    )
{
    private const int ComponentCount = 2;

    private static readonly ClassifierOptions Svm = new() { Classifier = new SvmClassifier() };

    protected override string[] Keywords => ["Hyperion", "PSO", "GSA", "band selection"];

    protected override StudyResult Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var preparing = plan.Add(4);
        var preparingOther = plan.Add(options.Multispectral.Length > 0 ? 2 : 0);
        var reading = plan.Add(2);
        var comparing = plan.Add(40);
        var mapping = plan.Add(4);

        var given = options.Samples.Images();
        var raw = new RawProducts(options.Raw, options.Atmosphere, options.Files.Any)
        {
            SavesModel = options.Files.Model is not null,
        };
        var prepared = raw.Prepare(given, preparing.Begin());
        var samples = options.Samples.On(prepared).AtMost(new SvmClassifier().MostSamples);
        var images = samples.OpenImages(features: null, job);

        string kind = options.Multispectral.Length > 0 ? "Hyperspectral" : "";
        var cube = new StudyFeatures(images, samples.Reading, StudyFeatures.Numbered(given, given.Bands, job), job);
        var sets = SetsOf(cube, kind, options, images.BindOwn);
        if (options.Multispectral.Length > 0)
        {
            sets = [.. sets, .. MultispectralSets(images, options, preparingOther.Begin())];
        }

        var data = samples.Load(sets, options.Validation, reading.Begin());
        ComparedMethod[] methods = [.. data.Chunk(2).SelectMany(pair => MethodsToCompare(pair, options))];
        string? chosen = options.Files.Mapped.Among(methods.Select(method => method.Name));
        if (options.Files.Model is not null && chosen?.StartsWith(kind, StringComparison.Ordinal) == false)
        {
            throw new InputException(
                "model",
                "only a hyperspectral row's model can be saved; choose such a 'row', or leave the model out."
            );
        }

        var table = new StudyTable(methods, comparing.Begin());
        var mapped = table.BestOf(compared =>
            chosen is null ? compared.Name.StartsWith(kind, StringComparison.Ordinal) : compared.Name == chosen
        );
        var map = options.Files.Write(table, mapped, mapping.Begin());

        report.Add(() =>
            [.. table.Overall("Features"), .. table.ByClass("Features"), .. table.Chosen(), .. table.Courses(), .. map]
        );
        report.Add(() =>
            [
                .. AccuracyReport.Matrix(mapped.Assessment, "Error matrix of the map"),
                .. SampleReport.Blocks(data[0].Data.Samples),
            ]
        );
        report.Add(raw.Blocks);
        return table.ResultFor(mapped);
    }

    /// <summary>The bands, and the bands with indices and components.</summary>
    private static (string Name, BoundFeatures Features)[] SetsOf(
        StudyFeatures features,
        string kind,
        Options options,
        Func<FeatureSet, BoundFeatures> bind
    )
    {
        var indices = features.Available(options.Indices);
        var plan = StudyFeatures.WithBands with
        {
            Indices = indices,
            ComponentCount = Math.Min(ComponentCount, features.Bands.Count),
        };
        string bands = kind.Length > 0 ? $"{kind} bands" : "Bands";
        string added = indices.Length > 0 ? "indices and components" : "components";
        return [(bands, bind(features.Bands)), ($"{bands} with {added}", bind(features.Build(plan)))];
    }

    /// <summary>Gives the sets on the hyperspectral image's grid, so that the very same pixels test both images.</summary>
    private static (string Name, BoundFeatures Features)[] MultispectralSets(ImageSeries cube, Options options, Job job)
    {
        // It was taken at another time, so only the ground and the kind of aerosol are the same.
        var atmosphere = new AtmosphereOptions
        {
            Elevation = options.Atmosphere.Elevation,
            Dem = options.Atmosphere.Dem,
            Aerosol = options.Atmosphere.Aerosol,
        };
        var given = new ImageOptions
        {
            Input = options.Multispectral,
            Reading = new ReadingOptions { Sensor = options.MultispectralSensor, Scale = options.MultispectralScale },
        };
        var prepared = new RawProducts(options.Raw with { Prepared = null }, atmosphere, options.Files.Any).Prepare(
            given,
            job
        );
        var image = prepared.Open(job);

        BoundFeatures Bind(FeatureSet features)
        {
            var (joined, added) = cube.Append(image, job, features);
            return joined.BindOwn(added);
        }

        var offered = new StudyFeatures(image, prepared.Reading, isChosen: null, job)
        {
            HintParameters = "'multispectral-sensor' and 'multispectral-scale'",
        };
        return SetsOf(offered, "Multispectral", options, Bind);
    }

    private static IEnumerable<ComparedMethod> MethodsToCompare(NamedTrainingData[] ofOneImage, Options options)
    {
        foreach (var set in ofOneImage)
        {
            yield return new ComparedMethod(set.Name, set, Svm);
        }

        var all = ofOneImage[^1];
        string kind = options.Multispectral.Length > 0 ? $"{all.Name.Split(' ')[0]} features chosen" : "Chosen";
        foreach (var method in new[] { SearchChoice.Swarm, SearchChoice.Gravitational })
        {
            var search = MethodSearch.AmongFeatures(method, options.Search, Svm);
            yield return new ComparedMethod($"{kind} by {search.Name.ToUpperInvariant()}", all, Svm, search);
        }
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(SampleOptions.Input), nameof(SampleOptions.Samples)],
            Without = [nameof(SampleOptions.Features), nameof(SampleOptions.Table), nameof(SampleOptions.Columns)]
        )]
        public SampleOptions Samples { get; init; } = new();

        [Parameter(
            "Multispectral image",
            "Of the same ground, such as Landsat, to compare with. A Level 1 product is corrected for the atmosphere.",
            Kind = Kind.Raster
        )]
        public Source[] Multispectral { get; init; } = [];

        [Parameter("Its sensor", "If the multispectral image does not say which bands it has.", Advanced = true)]
        public Sensor? MultispectralSensor { get; init; }

        [Parameter(
            "Its reflectance scale",
            "0.0001 if the multispectral image holds reflectance × 10,000.",
            Advanced = true,
            Minimum = 1e-12
        )]
        public double? MultispectralScale { get; init; }

        [Parameter("Indices", Common.StudyIndicesHelp)]
        public SpectralIndex[] Indices { get; init; } =
            StudyFeatures.IndicesCalled("NDVI SR SAVI OSAVI EVI TVI NDMI NDSI VOG1 MIRI RAI MND");

        [Include(Advanced = true)]
        public SearchOptions Search { get; init; } = new() { MaxFeatures = FeatureSet.MostFeatures };

        [Include]
        public ValidationOptions Validation { get; init; } = new();

        [Include(Advanced = true)]
        public AtmosphereOptions Atmosphere { get; init; } = new();

        [Include]
        public RawProductOptions Raw { get; init; } = new();

        [Include]
        public StudyFiles Files { get; init; } = new();
    }
}
