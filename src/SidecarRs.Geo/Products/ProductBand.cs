using SidecarRs.Methods.Atmosphere;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Products;

/// <param name="Designation">This is a name such as B4.</param>
/// <param name="Wavelength">This is in nanometres.</param>
/// <param name="Value">
/// To the product's quantity; for a thermal band to radiance or, at Level 2, to kelvin. With none, the file's tags apply.
/// </param>
public sealed record ProductBand(string Designation, string Name, double? Wavelength, Source File, Scaling Value)
{
    /// <summary>The band's number in its file, counted from 1.</summary>
    public int Number { get; init; } = 1;

    /// <summary>The wavelength is from the sensor's table, and not from the metadata.</summary>
    public bool IsNominal { get; init; }

    /// <summary>The full width at half maximum, in nanometres.</summary>
    public double? Width { get; init; }

    /// <summary>The band's response as measured before launch, if the metadata holds it.</summary>
    public Func<BandResponse>? Response { get; init; }

    /// <summary>The stored number outside the scene.</summary>
    public double? Fill { get; init; }

    public bool IsBad { get; init; }

    /// <summary>Scales to W/(m² sr µm), if the product has the factors. It throws if the metadata lacks them.</summary>
    public Func<Scaling>? Radiance { get; init; }

    /// <summary>A band "B4 red" is called so, and B4, B04 and red too.</summary>
    internal static bool IsCalled(string band, string name)
    {
        string? designation = Sensor.Designation(band);
        string title = designation is not null && band.Split(' ', 2) is [_, var rest] ? rest : band;
        return NameWords.Has([band, title], name.Trim())
            || (designation is not null && designation == Sensor.Designation(name));
    }

    /// <summary>Landsat and Sentinel-2 fill their corners with 0.</summary>
    internal static ProductBand Of(SensorBand band, Source file, Scaling value) =>
        new(band.Name, band.FullName, band.Wavelength, file, value) { IsNominal = true, Fill = 0 };
}
