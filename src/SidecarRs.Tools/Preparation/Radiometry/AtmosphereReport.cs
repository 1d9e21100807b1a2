using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Preparation.Radiometry;

/// <summary>What was removed from an image, and what that did to its spectra.</summary>
internal static class AtmosphereReport
{
    // A longer table says less than the chart.
    private const int MostListedBands = 30;

    public static IEnumerable<Block> Blocks(AtmosphericCorrection correction)
    {
        var found = correction.Found;
        yield return new Heading("The atmosphere");
        yield return new Figures(
            new Figure($"Aerosol optical thickness, {found.AotSource}", Format.Number(found.Aot, "0.00")),
            new Figure($"Water vapour in g/cm², {found.WaterVapourSource}", Format.Number(found.WaterVapour, "0.00")),
            new Figure("Ozone in atm-cm", Format.Number(found.Ozone, "0.00")),
            new Figure("Ground height in m", Format.Number(found.Elevation, "N0"))
        );
        string vegetation = found.VegetationPixels is int pixels
            ? $" Its thickness comes from {pixels:N0} pixels of dense dark vegetation, and may be off by {AtmosphericCorrection.AotError}."
            : "";
        yield return new Paragraph(
            $"The sun's zenith angle is {found.SunZenith:0.#}°, the sensor's {found.ViewZenith:0.#}°, and their relative azimuth {found.RelativeAzimuth:0.#}°. "
                + $"The aerosol is {found.Aerosol}, and the same all over the scene.{vegetation} "
                + $"The water vapour counts down to sea level, and about {found.WaterVapourAboveGround:0.00} g/cm² of it lie above the ground. "
                + "The ground is taken as level and matt; light from neighbouring pixels, cirrus and shadows are not removed."
        );

        int[] bands =
        [
            .. Enumerable.Range(0, correction.Bands.Length).OrderBy(band => correction.Bands[band].Wavelength),
        ];
        bands = Array.FindAll(bands, band => !correction.Bands[band].IsBad);
        float[][] before = correction.Scene.Top.Gather(bands);
        float[][] after = Array.ConvertAll(bands, correction.SurfaceOf);
        double[] wavelengths = Array.ConvertAll(bands, band => correction.Bands[band].Wavelength!.Value);
        var chart = new LineChart(wavelengths, "Wavelength (nm)", "Reflectance") { HasGaps = true };
        foreach (var (title, pixelsOfKind) in KindsOfGround(after))
        {
            yield return new Heading($"Before and after: {title}");
            yield return chart.Draw(
                new ChartSeries("At the top of the atmosphere", Charts.Orange, Medians(before, pixelsOfKind)),
                new ChartSeries("At the surface", Charts.Blue, Medians(after, pixelsOfKind))
            );
        }

        if (bands.Length <= MostListedBands)
        {
            yield return new Heading("Bands");
            yield return new Paragraph(
                "The sensor sees path + transmittance × ρ / (1 − spherical albedo × ρ) over ground of reflectance ρ."
            );
            yield return TermsTable(correction, bands);
        }
    }

    /// <summary>Brightness is measured as the mean of all bands.</summary>
    private static IEnumerable<(string Title, int[] Pixels)> KindsOfGround(float[][] surface)
    {
        int[] all = [.. Enumerable.Range(0, surface[0].Length)];
        int[] darkestFirst =
        [
            .. all.OrderBy(pixel => surface.Sum(band => float.IsFinite(band[pixel]) ? band[pixel] : 0)),
        ];
        yield return ("the scene's median", all);
        yield return ("its darkest twentieth", darkestFirst[..((all.Length / 20) + 1)]);
    }

    private static double?[] Medians(float[][] bands, int[] pixels)
    {
        var medians = bands.Select(band => new Quantiles(band.Gather(pixels))[0.5]);
        return [.. medians.Select(median => double.IsFinite(median) ? median : (double?)null)];
    }

    private static TableBlock TermsTable(AtmosphericCorrection correction, int[] bands)
    {
        var table = new TableBlock([
            "Band",
            .. Cell.Numeric(
                "Wavelength (nm)",
                "Path",
                "Transmittance",
                "Spherical albedo",
                "Uncertainty from the aerosol"
            ),
        ]);
        foreach (int band in bands)
        {
            var terms = correction.TermsOf(band);
            table.AddRow(
                correction.Bands[band].Name,
                Cell.Number(correction.Bands[band].Wavelength, "0.#"),
                Cell.Number(terms?.Path, "0.0000"),
                Cell.Number(terms?.Transmittance),
                Cell.Number(terms?.SphericalAlbedo),
                Cell.Number(correction.AerosolEffects[band])
            );
        }

        return table;
    }
}
