using SidecarRs.Geo.Images;
using SidecarRs.Geo.Plots;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Images;
using SidecarRs.Tools.Sampling;

namespace SidecarRs.Tools.Regressing;

/// <summary>Where measurements come from: images with a layer or a raster, or a table.</summary>
internal sealed record PlotOptions
{
    // An SVR's training time grows with the square of the samples.
    private const int UsualMost = 20_000;
    private const int UsualMostForSvr = 5000;

    [Parameter(Common.SeriesLabel, Common.SeriesHelp, Kind = Kind.Raster, ReadAtSamples = true, Expected = true)]
    public Source[] Input { get; init; } = [];

    [Parameter(
        "Measured plots",
        "Points or polygons with a measured value each, or a raster of values.",
        Kind = Kind.VectorOrRaster,
        Expected = true
    )]
    public Source? Samples { get; init; }

    [Parameter(
        "Value field",
        "The field that holds each plot's measurement. By default the only one that can. A raster of values needs none.",
        Parents = ["samples", "table"],
        Expected = true
    )]
    public Field ValueField { get; init; } = new("value-field", null);

    [Include(
        Only = [
            nameof(SampleOptions.Features),
            nameof(SampleOptions.Bands),
            nameof(SampleOptions.Dates),
            nameof(SampleOptions.Reading),
            nameof(SampleOptions.BlockSize),
            nameof(SampleOptions.Mask),
        ]
    )]
    public SampleOptions Images { get; init; } = new();

    [Parameter(
        "Average each polygon's pixels",
        "A plot is then one sample. Otherwise each of its pixels is a sample with the plot's value.",
        Advanced = true
    )]
    public bool Average { get; init; } = true;

    [Parameter(
        "Group field",
        "Plots with equal values here stay together in every split. By default near or touching plots do.",
        Parents = ["samples", "table"],
        Advanced = true
    )]
    public Field[] GroupField { get; init; } = [];

    [Parameter(
        "Most samples",
        "From more than this, a random part is drawn. By default 20,000, and 5,000 for support vector regression.",
        Advanced = true,
        Minimum = 100,
        Maximum = SampleLocator.MostPixels
    )]
    public int? MaxSamples { get; init; }

    [Parameter(
        "Table of samples",
        "In place of an image and plots: one plot a row, with its measurement and a column per feature.",
        Kind = Kind.Table,
        Advanced = true
    )]
    public Source? Table { get; init; }

    [Parameter(SampleOptions.ColumnsLabel, SampleOptions.ColumnsHelp, Advanced = true)]
    public string[] Columns { get; init; } = [];

    /// <returns>The samples, and their images unless they come from a table.</returns>
    public (MeasuredSamples Samples, ImageSeries? Images) Load(RegressorChoice regressor, Job job)
    {
        var shared = Images with { Input = Input, Samples = Samples, Table = Table };
        var features = shared.ReadFeatures();
        int most = MaxSamples ?? (regressor == RegressorChoice.Svr ? UsualMostForSvr : UsualMost);
        if (Table is not null)
        {
            shared.CheckThatTheTableStandsAlone(job);
            return (PlotTable.Read(Describe(Table, ValueField, most), Columns, features, job), null);
        }

        if (Input.Length > 0 && Samples is null)
        {
            throw new InputException("samples", "none were given; choose points or polygons with measurements.");
        }

        var images = shared.OpenImages(features, job);
        var bound = ImageOptions.Bind(images, features, shared.Bands, job).RememberingItsImages();
        return (MeasuredSamples.Extract(bound, Describe(Samples!, ValueField, most), job), images);
    }

    /// <summary>Other plots, read as the training ones were.</summary>
    public MeasuredSamples LoadOthers(Source source, Field field, FeatureSet features, ImageSeries? images, Job job)
    {
        var plots = Describe(source, field, UsualMost) with { GroupFields = [] };
        return images is null
            ? PlotTable.Read(plots, [], features, job)
            : MeasuredSamples.Extract(images.BindOwn(features), plots, job);
    }

    private PlotSource Describe(Source source, Field field, int most) =>
        new(source, field, most)
        {
            GroupFields = GroupField,
            BlockSize = Images.BlockSize,
            Averages = Average,
            Fill = Images.Reading.Fill,
        };
}
