using System.Numerics;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>
/// What the atmosphere does in one band over level, Lambertian ground of reflectance ρ. The sensor sees
/// Path + Transmittance · ρ / (1 − SphericalAlbedo · ρ). Absorption by gases is in the first two.
/// </summary>
public readonly record struct BandTerms(float Path, float Transmittance, float SphericalAlbedo)
{
    public static BandTerms Between(BandTerms first, BandTerms second, float share) =>
        new(
            float.Lerp(first.Path, second.Path, share),
            float.Lerp(first.Transmittance, second.Transmittance, share),
            float.Lerp(first.SphericalAlbedo, second.SphericalAlbedo, share)
        );

    /// <summary>The ground's reflectance, from that at the top of the atmosphere.</summary>
    public float Surface(float top)
    {
        float fromGround = top - Path;
        return fromGround / (Transmittance + (SphericalAlbedo * fromGround));
    }

    /// <summary>The same for many values, in place.</summary>
    public void ToSurface(Span<float> values)
    {
        int index = 0;
        for (; index + Vector<float>.Count <= values.Length; index += Vector<float>.Count)
        {
            var fromGround = new Vector<float>(values[index..]) - new Vector<float>(Path);
            var surface = fromGround / (new Vector<float>(Transmittance) + (SphericalAlbedo * fromGround));
            surface.CopyTo(values[index..]);
        }

        for (; index < values.Length; index++)
        {
            values[index] = Surface(values[index]);
        }
    }
}
