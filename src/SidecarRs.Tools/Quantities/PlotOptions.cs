using SidecarRs.Geo.Samples;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Quantities;

/// <summary>Where measurements come from: images with a layer or a raster, or a table.</summary>
internal sealed record PlotOptions
{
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
            nameof(SampleOptions.Categories),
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

    /// <summary>These parameters are those of any samples, under the labels that suit measurements.</summary>
    public SampleOptions ToSampleOptions()
    {
        if (Table is null && Input.Length > 0 && Samples is null)
        {
            throw new InputException("samples", "none were given; choose points or polygons with measurements.");
        }

        return Images with
        {
            Input = Input,
            Samples = Samples,
            ClassField = ValueField,
            AveragesPlots = Average,
            GroupField = GroupField,
            MaxSamples = MaxSamples,
            Table = Table,
            Columns = Columns,
        };
    }
}
