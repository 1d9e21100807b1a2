using SidecarRs.Methods.Bands;

namespace SidecarRs.Tools.Inputs;

/// <summary>Which band plays which part in a formula, for images that do not say.</summary>
internal sealed record RoleOptions
{
    private const string RoleHelp =
        "Its number among the bands of a date. By default it is found by wavelength or name.";

    [Parameter("Blue band", RoleHelp, Kind = Kind.Band, Parents = ["input"], Advanced = true, Minimum = 1)]
    public int? Blue { get; init; }

    [Parameter("Green band", RoleHelp, Kind = Kind.Band, Parents = ["input"], Advanced = true, Minimum = 1)]
    public int? Green { get; init; }

    [Parameter("Red band", RoleHelp, Kind = Kind.Band, Parents = ["input"], Advanced = true, Minimum = 1)]
    public int? Red { get; init; }

    [Parameter("Red-edge band", RoleHelp, Kind = Kind.Band, Parents = ["input"], Advanced = true, Minimum = 1)]
    public int? Rededge { get; init; }

    [Parameter("Near infrared band", RoleHelp, Kind = Kind.Band, Parents = ["input"], Advanced = true, Minimum = 1)]
    public int? Nir { get; init; }

    [Parameter(
        "Shortwave infrared 1 (1.6 µm) band",
        RoleHelp,
        Kind = Kind.Band,
        Parents = ["input"],
        Advanced = true,
        Minimum = 1
    )]
    public int? Swir1 { get; init; }

    [Parameter(
        "Shortwave infrared 2 (2.2 µm) band",
        RoleHelp,
        Kind = Kind.Band,
        Parents = ["input"],
        Advanced = true,
        Minimum = 1
    )]
    public int? Swir2 { get; init; }

    [Parameter(
        "Soil slope of WDVI",
        "Near infrared divided by red on bare soil, which is mostly 1 to 1.5. By default 0.5, as in study E.",
        Advanced = true,
        Minimum = 0.01,
        Maximum = 10
    )]
    public double? SoilSlope { get; init; }

    public BandHints AddTo(BandHints hints) => hints with { Roles = Roles(), SoilSlope = SoilSlope };

    private Dictionary<BandRole, int> Roles()
    {
        (BandRole Role, int? Number)[] all =
        [
            (BandRole.Blue, Blue),
            (BandRole.Green, Green),
            (BandRole.Red, Red),
            (BandRole.RedEdge, Rededge),
            (BandRole.Nir, Nir),
            (BandRole.Swir1, Swir1),
            (BandRole.Swir2, Swir2),
        ];
        return all.Where(one => one.Number is not null).ToDictionary(one => one.Role, one => one.Number!.Value);
    }
}
