using System.Collections.Concurrent;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>6S's standard mixtures of particles.</summary>
public enum AerosolModel
{
    Continental,
    Maritime,
    Urban,
    Desert,
}

/// <summary>How a kind of aerosol scatters light of one wavelength.</summary>
/// <param name="Extinction">This is relative to that at 550 nm.</param>
/// <param name="Albedo">The share of the extinction that is scattering and not absorption.</param>
internal sealed record Aerosol(double Wavelength, double Extinction, double Albedo, PhaseFunction Phase)
{
    private static readonly ConcurrentDictionary<AerosolModel, Aerosol[]> Loaded = new();

    /// <summary>Gives an aerosol at the wavelengths of its table, the shortest first.</summary>
    public static Aerosol[] Of(AerosolModel model) => Loaded.GetOrAdd(model, Load);

    private static Aerosol[] Load(AerosolModel model)
    {
        var table = new EmbeddedTable(model.ToString().ToLowerInvariant());
        double[] extinctions = table.Column("extinction");
        double[] albedos = table.Column("albedo");
        var (angles, phases) = table.Series("phase");

        Aerosol OfRow(double wavelength, int row) =>
            new(wavelength, extinctions[row], albedos[row], new PhaseFunction(angles, phases[row]));

        return [.. table.Column("wavelength").Select(OfRow)];
    }
}
