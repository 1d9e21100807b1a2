namespace SidecarRs.Methods.Atmosphere;

/// <summary>The amounts that vary from day to day.</summary>
/// <param name="Aot">The aerosol's optical thickness at 550 nm, above the ground.</param>
/// <param name="WaterVapour">
/// In g/cm², as 6S counts it: down to sea level, so that higher ground has only the upper part of it above itself.
/// </param>
/// <param name="Ozone">This is in atm-cm.</param>
/// <param name="Height">The usual one of the ground, in metres.</param>
public sealed record Weather(double Aot, double WaterVapour, double Ozone, double Height)
{
    /// <summary>This is the scale height of aerosols in metres, and about that of the standard atmosphere's water vapour.</summary>
    public const double ScaleHeight = 2000;

    public double WaterVapourAboveGround => WaterVapour * Math.Exp(-Height / ScaleHeight);
}
