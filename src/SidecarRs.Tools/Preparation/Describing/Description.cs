using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Spectra;

namespace SidecarRs.Tools.Preparation.Describing;

/// <summary>A band of an image, a column of a table, or a band that a model needs.</summary>
/// <param name="Role">This is the band's name in formulas, such as "nir". It is null if the band has none.</param>
/// <param name="Wavelength">This is in nanometres.</param>
/// <param name="Scale">With the offset, this turns the stored numbers into the values that the tools use.</param>
internal sealed record DescribedBand(
    string Name,
    string? Role,
    double? Wavelength,
    double Scale,
    double Offset,
    string? Date
)
{
    /// <summary>The stored numbers that are missing.</summary>
    public double[] Fill { get; init; } = [];

    /// <summary>Says how each known fact is known: "given", "stated", "implied" or "guessed".</summary>
    public IReadOnlyDictionary<string, string> Basis { get; init; } = new Dictionary<string, string>();

    /// <summary>Describes a band with the role, wavelength and date that the feature set gives it.</summary>
    public static DescribedBand[] AllOf(FeatureSet bands, BandHints hints, Job job)
    {
        var roles = new Dictionary<Band, string>();
        foreach (int step in Enumerable.Range(0, bands.Times.Count))
        {
            var spectrum = new Spectrum(bands, bands, step, hints, job);
            foreach (var role in BandRole.All)
            {
                if (spectrum.WithRole(role) is { } band)
                {
                    roles.TryAdd(band.Band, role.Name);
                }
            }
        }

        DescribedBand Describe(BandFeature band)
        {
            string? date = bands.Times.ElementAtOrDefault(band.Band.Step)?.Date is { } known
                ? Dates.Format(known)
                : null;
            return new DescribedBand(
                band.Variable,
                roles.GetValueOrDefault(band.Band),
                band.Wavelength,
                Scale: 1,
                Offset: 0,
                date
            );
        }

        return [.. bands.Features.Cast<BandFeature>().Select(Describe)];
    }
}

/// <summary>The result of describing an input.</summary>
/// <param name="Kind">"image", "class map", "table", "spectra", "model", "detector" or "feature set".</param>
internal sealed record Description(string Kind, string Title, DescribedBand[] Bands)
{
    public IReadOnlyList<string> Assumptions { get; init; } = [];

    public string? Sensor { get; init; }

    [Scalar("Width")]
    public int? Width { get; init; }

    [Scalar("Height")]
    public int? Height { get; init; }

    public string? Crs { get; init; }

    public string? CrsWkt { get; init; }

    /// <summary>The number of rows in a table, or of spectra in a library.</summary>
    public int? Rows { get; init; }

    public string[] Classes { get; init; } = [];

    /// <summary>The names of the features in a model or a feature set, or of the spectra in a library.</summary>
    public string[] Features { get; init; } = [];
}
