using SidecarRs.Geo.Images;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Series;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Geo.Vectors;
using SidecarRs.Methods.Bands;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Preparation.Radiometry;

namespace SidecarRs.Tools.Preparation;

internal sealed class StackBands()
    : Tool<StackBands.Options, PreparedImage>(
        "stack",
        "Stack bands",
        ToolGroups.Preparation,
        """
        Makes one image, with band names, wavelengths, scale and date, from a product, an ENVI image or loose band files.

        The other tools take these as they are, so stack only to have a single file, or for another program.

        A Landsat or Sentinel-2 product keeps its stored numbers, with the scale and offset that give reflectance: at the surface for Level 2, and at the top of the atmosphere for Level 1. Coarser bands are repeated on the finest one's grid.
        """
    )
{
    protected override string[] Keywords => ["layer stack", "merge bands", "composite", "band set", "mosaic"];

    protected override PreparedImage Run(Options options, Job job, Report report)
    {
        var product = options.Input.Length == 1 ? Product.Read(options.Input[0], job) : null;
        if (product is null)
        {
            return StackFiles(options, job);
        }

        options.Reading.WarnThatProductsIgnoreIt(job);
        product = product.WithBands(options.Bands);
        job.Log($"{product.Title}, {(product.Date is { } date ? Dates.Format(date) : "without a date")}.");
        return product.HoldsWholeNumbers
            ? StackStoredNumbers(product, options, job)
            : StackValues(product, options, job);
    }

    /// <summary>The stored numbers are kept, and the file declares their scale.</summary>
    private static PreparedImage StackStoredNumbers(Product product, Options options, Job job)
    {
        Scaling[] declared = [.. product.Bands.Select(band => band.Value)];
        Scaling[] unscaled = [.. product.Bands.Select(_ => Scaling.None)];
        OutputBand[] bands = [.. product.Describe().Select((band, index) => band with { Scaling = declared[index] })];

        var stored = product.OpenStored(withQuality: false, options.Where.Mask, options.Where.Extent, job);
        FeatureRaster.Write(
            stored,
            (values, _) => product.Convert(values, unscaled),
            bands,
            product.Acquisition,
            options.Output,
            job.AtStage("Stacking")
        );
        return PreparedImage.Of(bands, declared, product.Sun);
    }

    private static PreparedImage StackValues(Product product, Options options, Job job)
    {
        var images = product.Open(job).Within(options.Where.Mask, options.Where.Extent, job);
        var bands = images.DescribeBands();
        Write(images, bands, options, job);
        return PreparedImage.Of(bands, images.Images[0].Bands.Select(band => band.ToValues), images.Acquisition.Sun);
    }

    private static void Write(ImageSeries images, OutputBand[] bands, Options options, Job job) =>
        FeatureRaster.Write(
            images.BindOwn(images.AllBands),
            FeatureRaster.Copy,
            bands,
            images.Acquisition,
            options.Output,
            job.AtStage("Stacking")
        );

    private static PreparedImage StackFiles(Options options, Job job)
    {
        if (options.Bands.Length > 0)
        {
            throw new InputException(
                "bands",
                "they choose among a product's bands; of loose files, give just those that you want."
            );
        }

        var reading = options.Reading.For(dates: [], numberedBands: []) with { IsForStacking = true };
        var images = ImageSeries
            .Open(options.Input, reading, job)
            .Within(options.Where.Mask, options.Where.Extent, job);

        // This call only checks that some band holds data.
        images.UsableBands([], job.ProgressOnly());
        DateTime? date = options.Date is null ? null : Dates.Parse(options.Date, "date");
        var bands = StackedBands.Describe(images, options.Reading.Hints, date, job);
        Write(images, bands, options, job);
        return PreparedImage.Of(bands, bands.Select(_ => images.GivenScaling ?? Scaling.None), images.Acquisition.Sun);
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter(
            "Bands or product",
            "Band files in order, an ENVI image, or a product: its archive, its metadata file (*_MTL.txt, MTD_MSIL*.xml) or a STAC item.",
            Kind = Kind.Raster,
            Extensions = ["txt", "xml", "json", "hdr", "zip", "tar", "gz", "dim"]
        )]
        public required Source[] Input { get; init; }

        [Parameter("A product's bands", "Such as B2, B3, B4. By default all but the panchromatic one.")]
        public string[] Bands { get; init; } = [];

        [Parameter("Date", "Of loose files, year first, if their names do not hold it.", Advanced = true)]
        public string? Date { get; init; }

        [Include]
        public ReadingOptions Reading { get; init; } = new();

        [Include(Only = [nameof(ImageOptions.Mask), nameof(ImageOptions.Extent)])]
        public ImageOptions Where { get; init; } = new();

        [Parameter("Image", "All bands in one file.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }
    }
}
