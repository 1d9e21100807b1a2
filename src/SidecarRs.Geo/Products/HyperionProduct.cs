using System.Text.RegularExpressions;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Hyperspectral;

namespace SidecarRs.Geo.Products;

/// <summary>Reads a Hyperion scene of Level 1T or 1Gst, which has a GeoTIFF for each band, from its MTL file.</summary>
internal static partial class HyperionProduct
{
    private const string LookAngleKey = "SENSOR_LOOK_ANGLE";

    public static Product Read(Mtl mtl)
    {
        var bands = new ProductBand[Hyperion.BandCount];
        for (int number = 1; number <= bands.Length; number++)
        {
            var file = mtl.Source.Beside(Path.GetFileName(mtl.Text($"BAND{number}_FILE_NAME")));
            var radiance = new Scaling(Hyperion.RadianceScale(number), 0);
            bands[number - 1] = new ProductBand($"B{number}", $"B{number}", Hyperion.Wavelength(number), file, radiance)
            {
                IsNominal = true,
                IsBad = !Hyperion.IsCalibrated(number),
            };
        }

        var date = Dates.Parse(mtl.Text("ACQUISITION_DATE"), mtl.Source.Parameter);
        var sun = new Sun(mtl.Number("SUN_ELEVATION"), mtl.Number("SUN_AZIMUTH"));
        return new Product(
            mtl.Source,
            $"Hyperion, {mtl.Find("PRODUCT_TYPE") ?? "Level 1"}",
            date,
            Quantity.Radiance,
            sun,
            bands
        )
        {
            View = mtl.Find(LookAngleKey) is null ? null : ViewOf(mtl.Number(LookAngleKey)),
        };
    }

    /// <summary>A scene's id holds path, row, year and day of the year: EO1H0380352003173110PF.</summary>
    public static DateTime? DateIn(string name) => Dates.First(SceneId().Match(name).Groups["day"].Value);

    /// <param name="lookAngle">This is measured from the satellite's nadir and across its track. It is negative to the west.</param>
    private static View ViewOf(double lookAngle)
    {
        // EO-1 flew 705 km above an Earth of 6,371 km, heading 12° west of south.
        const double OrbitOverEarth = (6371 + 705) / 6371.0;
        const double Heading = 192;

        double sine = OrbitOverEarth * Math.Sin(double.DegreesToRadians(Math.Abs(lookAngle)));
        double zenith = double.RadiansToDegrees(Math.Asin(Math.Min(1, sine)));
        return new View(zenith, lookAngle < 0 ? Heading - 90 : Heading + 90);
    }

    [GeneratedRegex("^EO1H[0-9]{6}(?<day>[0-9]{7})")]
    private static partial Regex SceneId();
}
