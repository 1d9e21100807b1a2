using SidecarRs.Geo.Images;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Inputs.FeatureSets;

namespace SidecarRs.Tools.Inputs;

/// <summary>Where labelled samples come from: images with a layer, or a table.</summary>
internal sealed record SampleOptions
{
    public const string ColumnsLabel = "Table columns";
    public const string ColumnsHelp =
        "The table's feature columns, as names or patterns such as ndvi_*. By default every numeric column that is not an id or a coordinate.";

    [Parameter(Common.SeriesLabel, Common.SeriesHelp, Kind = Kind.Raster, ReadAtSamples = true, Expected = true)]
    public Source[] Input { get; init; } = [];

    [Parameter(
        "Training samples",
        "Labelled polygons or points, or a raster of class codes. A polygon takes the pixels whose centres it covers.",
        Kind = Kind.VectorOrRaster,
        Expected = true
    )]
    public Source? Samples { get; init; }

    [Parameter(
        "Class field",
        "The field that holds each sample's class, as a name or a whole number. By default the only one that can. A raster of codes needs none.",
        Parents = ["samples", "table"],
        Expected = true
    )]
    public Field ClassField { get; init; } = new("class-field", null);

    [Parameter(Common.FeaturesLabel, Common.FeaturesHelp, Kind = Kind.File, Extensions = [FeatureSetFile.Extension])]
    public Source? Features { get; init; }

    [Parameter(
        Common.BandsLabel,
        Common.BandsHelp,
        Kind = Kind.Band,
        Parents = ["input"],
        Advanced = true,
        Minimum = 1
    )]
    public int[] Bands { get; init; } = [];

    [Parameter(Common.DatesLabel, Common.DatesHelp, Advanced = true)]
    public string[] Dates { get; init; } = [];

    [Include]
    public ReadingOptions Reading { get; init; } = new();

    [Parameter(Common.CategoriesLabel, Common.CategoriesHelp, Advanced = true)]
    public string[] Categories { get; init; } = [];

    [Parameter(
        "Classes to merge",
        "For this run only, as in 'wheat + barley' or 'cereal = wheat + barley'.",
        Advanced = true
    )]
    public string[] Merge { get; init; } = [];

    [Include(Advanced = true)]
    public SchemeOptions Scheme { get; init; } = new();

    [Parameter(
        "Class name field",
        "Names for the legend, where the class field holds numbers.",
        Parents = ["samples", "table"],
        Advanced = true
    )]
    public Field? NameField { get; init; }

    [Parameter(
        "Group field",
        "Samples with equal values here stay together in every split. By default near or touching samples of one class do.",
        Parents = ["samples", "table"],
        Advanced = true
    )]
    public Field[] GroupField { get; init; } = [];

    [Parameter(
        "Block size",
        "Puts points and raster labels into spatial blocks of this side, in pixels. A clump of neighbours still stays whole.",
        Advanced = true,
        Minimum = 1
    )]
    public int? BlockSize { get; init; }

    [Parameter(
        "Most samples",
        "From more than this, a random part is drawn, class by class. By default 200,000 to learn from, 30,000 with an SVM, and 20,000 for a quick automatic map.",
        Advanced = true,
        Minimum = 100,
        Maximum = SampleLocator.MostPixels
    )]
    public int? MaxSamples { get; init; }

    [Parameter(Common.MaskLabel, Common.MaskHelp, Kind = Kind.VectorOrRaster, Advanced = true)]
    public Source? Mask { get; init; }

    [Parameter(
        "Table of samples",
        "In place of an image and samples: one sample a row, with its class and a column per feature.",
        Kind = Kind.Table,
        Advanced = true
    )]
    public Source? Table { get; init; }

    [Parameter(ColumnsLabel, ColumnsHelp, Advanced = true)]
    public string[] Columns { get; init; } = [];

    /// <summary>A plot's pixels are averaged into one sample. Only the tools for quantities offer this.</summary>
    public bool AveragesPlots { get; init; }

    /// <summary>Limits the number of samples, unless the analyst has given a limit.</summary>
    public SampleOptions AtMost(int usualMost) => this with { MaxSamples = MaxSamples ?? usualMost };

    /// <summary>Reads the feature set. It gives null if the bands or columns themselves are the features.</summary>
    public FeatureSet? ReadFeatures() => Features is null ? null : FeatureSetFile.Read(Features);

    /// <param name="features">If it is null, the bands or the columns are the features.</param>
    /// <returns>The samples, and their images unless they come from a table.</returns>
    public (LabelledSamples<TTarget> Samples, ImageSeries? Images) Load<TTarget>(
        SampleReader<TTarget> reader,
        FeatureSet? features,
        Job job
    )
    {
        if (Table is not null)
        {
            CheckThatTheTableStandsAlone(job);
            return (reader.FromTable(Describe(Table), Columns, features, job), null);
        }

        var images = OpenImages(features, job);
        return (Extract(reader, ImageOptions.Bind(images, features, Bands, Categories, job), job), images);
    }

    /// <param name="features">The images are read for these features, if they come from a file.</param>
    public ImageSeries OpenImages(FeatureSet? features, Job job)
    {
        if (Input.Length == 0)
        {
            throw new InputException("input", "no image was given; give an image with samples, or a table.");
        }

        if (Samples is null)
        {
            throw new InputException(
                "samples",
                "none were given; choose labelled polygons or points, or a raster of class codes."
            );
        }

        var images = ImageSeries.Open(Input, Reading.For(Dates, Bands, features), job).Within(Mask, extent: [], job);

        // QGIS offers the newest layer first, which on a second run is the first run's map.
        foreach (var map in images.ClassMaps)
        {
            job.Warn(
                $"'{map.Name}' is a class map, not an image. If it was made from these samples, any accuracy learnt from it is far too high; choose the image instead."
            );
        }

        return images;
    }

    /// <param name="bound">These features are on the images of <see cref="OpenImages"/>.</param>
    public LabelledSamples<TTarget> Extract<TTarget>(SampleReader<TTarget> reader, BoundFeatures bound, Job job) =>
        reader.FromImages(bound.RememberingItsImages(), Describe(Samples!), job);

    /// <summary>The part of the images that is to be mapped. Samples outside it still train.</summary>
    public ImageSeries ToMap(ImageSeries images, double[] extent, Job job) =>
        extent.Length == 0 ? images : images.Whole.Within(Mask, extent, job.Silent());

    private void CheckThatTheTableStandsAlone(Job job)
    {
        if (Input.Length > 0 || Samples is not null || Mask is not null || Bands.Length > 0)
        {
            throw Table!.Fault(
                "a table stands in place of the image, samples, bands and mask; give either the table or those."
            );
        }

        Reading.WarnThatTablesIgnoreIt(job);
    }

    public SampleSource Describe(Source source) =>
        new(source, ClassField)
        {
            NameField = NameField,
            GroupFields = GroupField,
            BlockSize = BlockSize,
            Merges = Merge,
            ReadScheme = Scheme.Read,
            Most = MaxSamples,
            Fill = Reading.Fill,
            AveragesPlots = AveragesPlots,
        };
}
