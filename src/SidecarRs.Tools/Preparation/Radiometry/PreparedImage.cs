using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Series;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Tools.Preparation.Radiometry;

/// <param name="Scale">With the offset, this turns the input's numbers into the result's values. It is null if that is no straight line.</param>
internal sealed record PreparedBand(string Name, double? Wavelength, double? Scale, double? Offset);

/// <summary>The result of stacking or calibrating.</summary>
internal record PreparedImage(
    PreparedBand[] Bands,
    string? Date,
    [property: Scalar("Sun elevation")] double? SunElevation,
    [property: Scalar("Sun azimuth")] double? SunAzimuth
)
{
    public static PreparedImage Of(OutputBand[] bands, IEnumerable<Scaling?> scalings, Sun? sun)
    {
        var prepared = bands.Zip(scalings, (band, scaling) =>
            new PreparedBand(band.Name, band.Wavelength, scaling?.Scale, scaling?.Offset)
        );
        string? date = bands[0].Date is { } known ? Dates.Format(known) : null;
        return new PreparedImage([.. prepared], date, sun?.Elevation, sun?.Azimuth);
    }
}
