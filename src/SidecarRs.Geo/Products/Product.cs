using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Products;

/// <summary>What an agency's metadata file says of a scene.</summary>
public sealed record Product(
    Source Source,
    string Title,
    DateTime? Date,
    Quantity Quantity,
    Sun? Sun,
    ProductBand[] Bands
)
{
    public Sensor? Sensor { get; init; }

    public View? View { get; init; }

    public double? GroundHeight { get; init; }

    public Acquisition Acquisition => new(Quantity, Sun, View) { GroundHeight = GroundHeight };

    public QualityBand? Quality { get; init; }

    /// <summary>Its quality band was downloaded too.</summary>
    public bool HasCloudMask => Quality?.File is { IsRemote: true } or { Exists: true };

    /// <summary>The stored number that means a saturated detector.</summary>
    public double? Saturated { get; init; }

    /// <summary>The product's stored numbers run from 1 to 65,535.</summary>
    public bool HoldsWholeNumbers { get; init; }

    /// <summary>It is false if the values may hold an offset that the metadata does not mention.</summary>
    public bool TellsOffset { get; init; } = true;

    /// <summary>Level 2: the atmosphere has been removed.</summary>
    public bool IsSurface => Quantity == Quantity.SurfaceReflectance;

    /// <summary>Reads a product. It gives null for anything but a product's metadata file, or an archive or folder that holds just one.</summary>
    public static Product? Read(Source source, Job job)
    {
        if (Archives.FilesIn(source) is not { } files)
        {
            return ProductFamilies.ReadMetadata(source, job);
        }

        Source[] metadata = ProductFamilies.MetadataAmong(files);
        if (metadata.Length > 1)
        {
            throw source.Fault(
                $"'{source.Name}' holds {metadata.Length} products: {Phrase.Quoted(metadata.Select(file => file.Name))}; "
                    + "choose one product's metadata file."
            );
        }

        return metadata.Length == 0 ? null : ProductFamilies.ReadMetadata(metadata[0], job);
    }

    /// <param name="designations">These are names such as B4. If there are none, all bands are kept.</param>
    public Product WithBands(IReadOnlyList<string> designations) =>
        designations.Count == 0 ? this : this with { Bands = [.. designations.Select(FindBand)] };

    /// <summary>Each band's stored numbers under its scaling; NaN for cloud, if the quality band follows.</summary>
    public float[][] Convert(float[][] stored, IReadOnlyList<Scaling> scalings)
    {
        bool hasQuality = stored.Length > Bands.Length;
        bool[]? cloudy = hasQuality ? Array.ConvertAll(stored[^1], IsCloudOrUnknown) : null;
        return [.. scalings.Select((scaling, band) => ConvertBand(stored[band], scaling, cloudy))];
    }

    public OutputBand[] Describe() =>
        Array.ConvertAll(Bands, band => new OutputBand(band.Name, band.Wavelength, Date)
        {
            Width = band.Width,
            IsBad = band.IsBad,
        });

    /// <summary>People often download only the bands that they need.</summary>
    public Product WithFilesAtHand(Job job)
    {
        var absent = Bands
            .Select(band => band.File)
            .Distinct()
            .Where(file => !file.IsRemote && !file.Exists)
            .ToHashSet();
        ProductBand[] present = Array.FindAll(Bands, band => !absent.Contains(band.File));
        if (present.Length == 0 || absent.Count == 0)
        {
            return this;
        }

        string leftOut = Phrase.List(Bands.Except(present).Select(band => band.Designation));
        job.Guess($"'{Source.Name}' names files that are not there, so these bands were left out: {leftOut}.");
        return this with { Bands = present };
    }

    internal InputImage ToImage(Job job)
    {
        Source[] files = [.. Bands.Select(band => band.File).Distinct()];
        CheckThatFilesExist(files);
        var rasters = new Dictionary<Source, InputImage>();
        foreach (var source in files)
        {
            job.ThrowIfCancelled();
            VirtualFiles.Forget(source);
            using var file = new RasterFile(source);
            rasters[source] = FileFacts.Read(file, ImageReading.AsTagged, job);
        }

        job.Assume($"'{Source.Name}' is {Title}, and its values were read as {QuantityInWords()}.");
        var bands = Bands.Select(band => Describe(band, rasters[band.File]));
        return InputImage.Of(Source, Title, bands) with
        {
            Sensor = Sensor,
            Date = Date,
            Acquisition = Acquisition,
            IsProduct = true,
            Quality = HasCloudMask ? Quality : null,
        };
    }

    /// <summary>Gives the file of the quality band, and refuses a product that lacks it.</summary>
    internal Source RequireQualityFile()
    {
        var file = QualityFile();
        CheckThatFilesExist([file]);
        return file;
    }

    private static float[] ConvertBand(float[] stored, Scaling scaling, bool[]? cloudy)
    {
        float[] values = scaling.Apply(stored);
        for (int pixel = 0; pixel < cloudy?.Length; pixel++)
        {
            values[pixel] = cloudy[pixel] ? float.NaN : values[pixel];
        }

        return values;
    }

    private InputBand Describe(ProductBand band, InputImage file)
    {
        var inFile = file.Bands.FirstOrDefault(own => own.Number == band.Number)
            ?? throw Source.Fault(
                $"'{band.File.Name}' has fewer bands than '{Source.Name}' lists; download the product again."
            );
        var described = inFile with
        {
            Name = band.Name,
            Wavelength = Facts.Of(band.Wavelength, band.IsNominal ? Basis.Implied : Basis.Stated) ?? inFile.Wavelength,
            Width = band.Width ?? inFile.Width,
            Fill = Facts.Of(band.Fill, Basis.Stated),
            SecondFill = Saturated,
            IsBad = band.IsBad,
            Response = band.Response,
            Date = null,
        };
        return band.Value == Scaling.None ? described : described.WithScaling(band.Value, Basis.Stated, TellsOffset);
    }

    private string QuantityInWords() =>
        Quantity switch
        {
            Quantity.SurfaceReflectance => "surface reflectance",
            Quantity.TopReflectance => "reflectance at the top of the atmosphere",
            Quantity.Radiance => "radiance in W/(m² sr µm)",
            _ => "it scales them",
        };

    /// <param name="wanted">This may be written as B4, b04 or 4.</param>
    private ProductBand FindBand(string wanted)
    {
        string designation = "B" + wanted.TrimStart('B', 'b').TrimStart('0');
        bool IsCalled(ProductBand band, string name) =>
            band.Designation.Equals(name, StringComparison.OrdinalIgnoreCase);
        return Array.Find(Bands, band => IsCalled(band, designation) || IsCalled(band, wanted))
            ?? throw new InputException(
                "bands",
                $"{Title} has no band '{wanted}'; choose from {Phrase.List(Bands.Select(band => band.Designation))}."
            );
    }

    private Source QualityFile() =>
        Quality?.File
        ?? throw new InputException(
            "mask-clouds",
            $"{Title} has no QA_PIXEL, BQA or SCL band; give a mask of your own, or use a newer product."
        );

    private void CheckThatFilesExist(Source[] files)
    {
        Array.ForEach(files, file => file.Confinement?.Check(file));
        string[] missing = [.. files.Where(file => !file.IsRemote && !file.Exists).Select(file => file.Name)];
        if (missing.Length > 0)
        {
            string remedy =
                missing.Length < files.Length ? ", or choose those that you have in 'bands'" : ", or give its archive";
            throw Source.Fault(
                $"'{Source.Name}' names files that are not there: {Phrase.Quoted(missing)}; unpack the whole product{remedy}."
            );
        }
    }

    private bool IsCloudOrUnknown(float quality) => float.IsNaN(quality) || Quality!.IsCloud((int)quality);
}
