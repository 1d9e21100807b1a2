using SidecarRs.Geo.Gdal;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.ValueRasters;

/// <summary>This is the metadata of a written band. It uses the keys that <c>FileFacts</c> reads.</summary>
public sealed record OutputBand(string Name, double? Wavelength = null, DateTime? Date = null)
{
    internal const string RecipeKey = "SIDECAR_RS_RECIPE";
    internal const string ImpliedScalingKey = "SIDECAR_RS_IMPLIED_SCALING";

    /// <summary>The fingerprint of the feature that it holds.</summary>
    public string? Recipe { get; init; }

    /// <summary>The full width at half maximum, in nanometres.</summary>
    public double? Width { get; init; }

    /// <summary>It is on the bad band list.</summary>
    public bool IsBad { get; init; }

    /// <summary>If every band has one, the values are whole numbers from 1 to 65,535 and are stored as such.</summary>
    public Scaling? Scaling { get; init; }

    /// <summary>What its product implies for stored numbers that are written as they were.</summary>
    public Scaling? ImpliedScaling { get; init; }

    public static implicit operator OutputBand(string name) => new(name);

    /// <param name="number">The band's number in the file, counted from 1.</param>
    internal void WriteMetadata(GeoTiffWriter file, int number)
    {
        void Set(string key, string? value)
        {
            if (value is not null)
            {
                file.SetMetadata(number, key, value);
            }
        }

        if (Scaling is not null)
        {
            file.SetScaling(number, Scaling.Scale, Scaling.Offset);
        }

        Set("wavelength", Wavelength?.ToString());
        Set("wavelength_units", Wavelength is null ? null : "Nanometers");
        Set("fwhm", Width?.ToString());
        Set("bbl", IsBad ? "0" : null);
        Set("date", Date?.ToString("s"));
        Set(RecipeKey, Recipe);
        Set(ImpliedScalingKey, ImpliedScaling is null ? null : $"{ImpliedScaling.Scale} {ImpliedScaling.Offset}");
    }
}
