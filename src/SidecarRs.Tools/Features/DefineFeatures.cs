using SidecarRs.Geo.Images;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Context;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Formulas;
using SidecarRs.Methods.Recipes;
using SidecarRs.Methods.Textures;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Inputs.FeatureSets;

namespace SidecarRs.Tools.Features;

internal sealed class DefineFeatures()
    : Tool<DefineFeatures.Options, FeaturesResult>(
        "define-features",
        "Define features",
        ToolGroups.Features,
        """
        Writes a feature set: a list of bands, indices, textures, components, context and changes over time for other tools to use.

        A feature set holds recipes, not pixels, so it is small. Training, selection and detection compute its features as they go. In a series, each kind is made for every date.
        """
    )
{
    protected override string[] Keywords =>
        ["NDVI", "GLCM", "context", "band math", "time series", "feature engineering"];

    protected override FeaturesResult Run(Options options, Job job, Report report)
    {
        var plan = new FeaturePlan(Common.FeatureParameters)
        {
            WithBands = !options.WithoutBands,
            Indices = options.Indices,
            Expressions = options.Expressions,
            Pairs = options.Pairs,
            Gradients = options.Gradients,
            Differences = options.Differences,
            Statistics = options.Statistics,
            Textures =
                options.Textures.Length > 0 ? options.Texture.Plan(options.Textures, options.Windows, "windows") : null,
            ContextScales = options.Context,
            ComponentCount = options.Components,
            ComponentMethod = options.ComponentMethod,
        };
        var (source, usable, chosen, hints) = Open(options, job);
        var features = plan.Build(source, usable, chosen, hints, job.AtStage("Measuring the image"));
        FeatureSetFile.Write(features, options.Output);
        job.Log($"{Phrase.Count(features.Count, "feature")}: {Phrase.List(features.Names)}.");
        return new FeaturesResult(features);
    }

    private static (IPixelSource Source, FeatureSet Usable, FeatureSet Chosen, BandHints Hints) Open(
        Options options,
        Job job
    )
    {
        bool hasTable = options.Table is not null;
        bool hasImages = options.Images.Input.Length > 0;
        if (hasTable == hasImages)
        {
            throw new InputException("input", "features are defined on images or on a table; give one of the two.");
        }

        if (options.Table is not null)
        {
            var columns = TableFeatures.Open(
                Table.Read(options.Table, job),
                options.Columns,
                [],
                options.Images.Reading.Fill,
                job
            );
            return (columns, columns.AllBands, columns.AllBands, options.Roles.AddTo(options.Images.Reading.Hints));
        }

        bool worksAlongTime = options.Differences != DatePairs.None || options.Statistics.Length > 0;
        var given = worksAlongTime
            ? options.Images with
            {
                Reading = options.Images.Reading.ForDates(),
            }
            : options.Images;
        var (images, hints) = given.OpenForRecipes(options.Roles, options.Expressions, job);
        var chosen = images.UsableBands(options.Images.Bands, job);
        var usable = options.Images.Bands.Length == 0 ? chosen : images.UsableBands([], job.Silent());
        return (images, usable, CategoryLayers.Expand(images, chosen, options.Categories, job), hints);
    }

    internal sealed record Options : ToolOptions
    {
        [Include(Without = [nameof(ImageOptions.Features), nameof(ImageOptions.Extent)])]
        public ImageOptions Images { get; init; } = new();

        [Parameter(Common.CategoriesLabel, Common.CategoriesHelp, Advanced = true)]
        public string[] Categories { get; init; } = [];

        [Parameter("Indices", "Their bands are found by wavelength or name.")]
        public SpectralIndex[] Indices { get; init; } = [];

        [Parameter(
            "Expressions",
            "Your own, such as 'ratio = r740 / red'. Use roles (nir), band numbers (band3), wavelengths in nm (r740), indices (NDVI) and band names in quotes."
        )]
        public string[] Expressions { get; init; } = [];

        [Parameter(
            "Normalised differences of all pairs of bands",
            "(a - b) / (a + b) for every two of the bands to use."
        )]
        public bool Pairs { get; init; }

        [Parameter("Textures", "Measures of each band's surroundings, for each window.")]
        public TextureMeasure[] Textures { get; init; } = [];

        [Parameter(
            "Texture windows",
            "Their sides, odd numbers of pixels.",
            Minimum = 3,
            Maximum = TextureSettings.LargestSize
        )]
        public int[] Windows { get; init; } = [5];

        [Parameter("Components", "How many leading components of all the bands to add.", Minimum = 0)]
        public int Components { get; init; }

        [Parameter(
            "Context scales",
            "In pixels, such as 1 and 4. At each, every band, index, expression and component gets a Gaussian mean, an edge-aware mean and a local deviation.",
            Minimum = ContextFeature.SmallestScale,
            Maximum = ContextFeature.LargestScale
        )]
        public double[] Context { get; init; } = [];

        [Parameter("Spectral gradients", "The slope between neighbouring bands, per micrometre.")]
        public bool Gradients { get; init; }

        [Parameter(
            "Differences between dates",
            "Of the bands, indices, expressions, pairs and gradients. With gradients, also their summed change |ΔG|."
        )]
        public DatePairs Differences { get; init; }

        [Parameter(
            "Statistics over time",
            "Of each band, index and expression. The peak's date is in days since the first."
        )]
        public Statistic[] Statistics { get; init; } = [];

        [Parameter("Leave the bands themselves out", "Keeps only what is made of them.", Advanced = true)]
        public bool WithoutBands { get; init; }

        [Parameter("Kind of components", "Principal components, or the minimum noise fraction.", Advanced = true)]
        public ComponentMethod ComponentMethod { get; init; }

        [Include]
        public TextureOptions Texture { get; init; } = new();

        [Include]
        public RoleOptions Roles { get; init; } = new();

        [Parameter(
            "Table",
            "In place of images. It is a series if its columns are named like red_t01 or red_2024-03-17.",
            Kind = Kind.Table,
            Advanced = true
        )]
        public Source? Table { get; init; }

        [Parameter(
            "Table columns",
            "Names or patterns such as red_*. By default every numeric column that is not an id or a coordinate.",
            Advanced = true
        )]
        public string[] Columns { get; init; } = [];

        [Parameter(
            "Feature set",
            "The recipes, as readable JSON.",
            Kind = Kind.FileOutput,
            Extensions = [FeatureSetFile.Extension]
        )]
        public required Destination Output { get; init; }
    }
}
