namespace SidecarRs.Methods.Atmosphere;

/// <summary>
/// What the atmosphere does in one band over level, Lambertian ground of reflectance ρ. The sensor sees
/// Path + Transmittance · ρ / (1 − SphericalAlbedo · ρ). Absorption by gases is in the first two.
/// </summary>
public readonly record struct BandTerms(float Path, float Transmittance, float SphericalAlbedo);
