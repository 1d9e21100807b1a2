using System.Text.RegularExpressions;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Hyperspectral;

namespace SidecarRs.Geo.Products;

/// <summary>Reads a Hyperion scene of Level 1T or 1Gst, which has a GeoTIFF for each band, from its MTL file.</summary>
internal static partial class HyperionProduct
{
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
        );
    }

    /// <summary>A scene's id holds path, row, year and day of the year: EO1H0380352003173110PF.</summary>
    public static DateTime? DateIn(string name) => Dates.First(SceneId().Match(name).Groups["day"].Value);

    [GeneratedRegex("^EO1H[0-9]{6}(?<day>[0-9]{7})")]
    private static partial Regex SceneId();
}
