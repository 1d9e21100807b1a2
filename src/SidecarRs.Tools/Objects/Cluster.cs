using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Clustering;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Tools.Classes.Samples;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Mapping.ClassMaps;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Objects;

internal enum ClusterMethod
{
    [Choice("kmeans", "k-means")]
    KMeans,

    [Choice("gmm", "Gaussian mixture")]
    Mixture,
}

internal sealed class Cluster()
    : Tool<Cluster.Options, Cluster.Result>(
        "cluster",
        "Find clusters",
        ToolGroups.Objects,
        """
        Sorts the pixels into clusters that look alike, without any samples.

        Ask for two or three times as many clusters as you have classes in mind, then name and merge them with "Recode a map". They are numbered from the darkest to the brightest.
        """
    )
{
    private const int MostSamples = 50_000;
    private const int FewestSamples = 5000;
    private const int MostValues = 4_000_000;

    protected override string[] Keywords =>
        ["unsupervised classification", "k-means", "kmeans", "ISODATA", "GMM", "clustering"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var reading = plan.Add(1, "Sampling the image");
        var fitting = plan.Add(1, "Finding the clusters");
        var mapping = plan.Add(3, "Mapping");

        var all = options.Images.Bind(job, options.Categories);
        var (features, columns) = Sample(all, reading.Begin());
        var clusterer = new Clusterer(columns, options.Standardise, options.Seed);
        var classifier = Fit(clusterer, options, features.Count, fitting.Begin());

        var names = Enumerable
            .Range(1, classifier.ClassCount)
            .Select(code => ((long)code, $"cluster {code}", (Colour?)null));
        var legend = Legend.Of(names, codesAreInvented: false);
        var unlabelled = new SampleSet<int>(
            columns,
            new int[columns[0].Length],
            [.. Enumerable.Range(0, columns[0].Length)],
            new ClassVariable([""])
        );
        var model = new Model<int>(
            features with
            {
                Seen = all.Seen,
            },
            classifier,
            Settings:
            [
                ("method", [options.Method.Choice().Value]),
                ("clusters", [$"{legend.Count}"]),
                ("seed", [$"{options.Seed}"]),
            ]
        )
        {
            Legend = legend,
            Minima = Array.ConvertAll(columns, column => column.Min()),
            Maxima = Array.ConvertAll(columns, column => column.Max()),
            Applicability = new(() => Applicability.Fit(unlabelled, importance: null, options.Seed, job.Silent())),
        };
        if (options.Model is not null)
        {
            ModelFile.Write(model, options.Model);
        }

        var map = new ClassMapper(model, new CertaintyOptions()) { MeasuresAreas = true }.Run(
            all.Images.BindOwn(features),
            options.Output,
            mapping.Begin()
        );
        report.Add(part =>
        {
            var labelled = unlabelled with
            {
                Targets = classifier.Predict(columns, part.Silent()),
                Variable = new ClassVariable(legend.Names),
            };
            return
            [
                .. MapReport.Blocks(map, part),
                .. SignatureReport.Blocks(labelled, features, legend, chosen: []),
                .. ClusterReport.Blocks(clusterer, legend.Count, part),
            ];
        });
        return new Result(map.MeasuredClasses, map.NodataPixels, features.Names, columns[0].Length);
    }

    private static (FeatureSet Features, float[][] Columns) Sample(BoundFeatures features, Job job)
    {
        int wanted = Math.Clamp(MostValues / features.Features.Count, FewestSamples, MostSamples);
        float[][] columns = PixelDraw.WithData(features, wanted, job);
        if (columns[0].Length == 0)
        {
            throw new InputException(
                "input",
                "no pixel has data in every band; check the image, the mask and the extent."
            );
        }

        int[] informative = FeatureScreening.Informative(columns, features.Features.Names, job);
        return informative.Length > 0
            ? (features.Features.Subset(informative), columns.Gather(informative))
            : throw new InputException("input", FeatureScreening.NothingToLearn);
    }

    private static FittedModel<int> Fit(Clusterer clusterer, Options options, int featureCount, Job job)
    {
        if (options.Method == ClusterMethod.Mixture && featureCount > GaussianMixture.MostFeatures)
        {
            throw new InputException(
                "method",
                $"a Gaussian mixture takes at most {GaussianMixture.MostFeatures} features; use fewer, or k-means."
            );
        }

        if (
            options.Method == ClusterMethod.Mixture
            && (long)options.Clusters * featureCount * featureCount > GaussianMixture.MostWork
        )
        {
            throw new InputException(
                "clusters",
                $"for a Gaussian mixture, clusters × features² is limited to {GaussianMixture.MostWork:N0}; use fewer of either, or k-means."
            );
        }

        var classifier =
            options.Method == ClusterMethod.KMeans
                ? clusterer.ByKMeans(options.Clusters, job)
                : clusterer.ByMixture(options.Clusters, job);
        if (classifier.ClassCount < 2)
        {
            throw new InputException("input", FeatureScreening.NothingToLearn);
        }

        if (classifier.ClassCount < options.Clusters)
        {
            job.Warn(
                $"The image has only {classifier.ClassCount} different values, and so no more clusters; check that it is not a class map."
            );
        }

        return classifier;
    }

    internal sealed record Options : ToolOptions
    {
        [Include(Requiring = [nameof(ImageOptions.Input)])]
        public ImageOptions Images { get; init; } = new();

        [Parameter(Common.CategoriesLabel, Common.CategoriesHelp, Advanced = true)]
        public string[] Categories { get; init; } = [];

        [Parameter(
            "Number of clusters",
            "The report shows how well other numbers would do.",
            Minimum = 2,
            Maximum = 255
        )]
        public int Clusters { get; init; } = 8;

        [Parameter(
            "Method",
            "k-means is quick and finds round clusters. A Gaussian mixture also finds long and tight ones."
        )]
        public ClusterMethod Method { get; init; }

        [Parameter(
            "Standardise the features",
            "Each then counts alike. Otherwise those with the widest range decide.",
            Advanced = true
        )]
        public bool Standardise { get; init; } = true;

        [Parameter(Common.SeedLabel, Common.SeedHelp, Advanced = true, Minimum = 0)]
        public int Seed { get; init; } = Common.DefaultSeed;

        [Parameter("Clusters", "A class map of the clusters.", Kind = Kind.RasterOutput)]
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
            "The clusters, to find in other images with \"Map an image with a saved model\".",
            Kind = Kind.FileOutput,
            Extensions = [ModelFile.Extension]
        )]
        public Destination? Model { get; init; }
    }

    /// <param name="Samples">The pixels that the clusters were fitted to.</param>
    internal sealed record Result(MeasuredClass[] Classes, long NodataPixels, string[] Features, int Samples);
}
