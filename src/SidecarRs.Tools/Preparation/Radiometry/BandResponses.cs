using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Atmosphere;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Hyperspectral;

namespace SidecarRs.Tools.Preparation.Radiometry;

/// <summary>Finds each band's response: that of its sensor, or else one of its stated or usual width.</summary>
internal static class BandResponses
{
    // So many bands come from a grating, and not from filters.
    private const int FewestOfSpectrometer = 30;

    // A filter that is narrower than so many nanometres has no flat top.
    private const double NarrowestFlat = 14;

    // These are shares of the wavelength: how far a band may lie from its sensor's nominal one, and the widest that is guessed.
    private const double NominalTolerance = 0.02;
    private const double WidestGuess = 0.03;

    /// <param name="sensor">If it is known.</param>
    public static BandResponse[] Of(OutputBand[] bands, Sensor? sensor, Job job)
    {
        double[] centres = Array.ConvertAll(bands, band => band.Wavelength!.Value);
        bool isSpectrometer = bands.Length >= FewestOfSpectrometer;
        bool haveWidths = bands.All(band => band.Width > 0);

        // Stated widths count for more than a sensor that is only guessed.
        var fitting = isSpectrometer ? null : SensorAt(centres, sensor);
        if (fitting is not null && (fitting == sensor || !haveWidths))
        {
            var measured = Array.ConvertAll(centres, centre => BandResponse.Of(fitting, Nearest(fitting, centre)));
            if (measured.All(response => response is not null))
            {
                job.Assume($"The bands were taken to have the measured responses of {fitting.Title}.");
                return measured!;
            }
        }

        double[] usual = haveWidths ? [] : UsualWidths(centres, fitting, isSpectrometer, job);

        BandResponse ResponseOf(OutputBand band, int index)
        {
            double width = band.Width > 0 ? band.Width.Value : usual[index];
            return isSpectrometer || width < NarrowestFlat
                ? BandResponse.Gaussian(centres[index], width)
                : BandResponse.Flat(centres[index], width);
        }

        return [.. bands.Select(ResponseOf)];
    }

    private static double[] UsualWidths(double[] centres, Sensor? sensor, bool isSpectrometer, Job job)
    {
        if (Hyperion.BandsAt([.. centres.Cast<double?>()]) is not null)
        {
            return Array.ConvertAll(centres, _ => Hyperion.BandWidth);
        }

        if (sensor is not null)
        {
            job.Assume($"The bands were taken to be as wide as those of {sensor.Title}.");
            return Array.ConvertAll(centres, centre => Nearest(sensor, centre).Width);
        }

        if (isSpectrometer)
        {
            job.Assume("The file gives no widths, so each band was taken to be as wide as the step to its neighbour.");
        }
        else
        {
            job.Guess(
                "The file gives no widths and the sensor is not known, so the bands were taken to be narrow. In a broad "
                    + "band, the gases' absorption may then be off by several per cent; give 'sensor' if it is listed."
            );
        }

        return Array.ConvertAll(centres, centre => GuessWidth(centre, centres));
    }

    /// <summary>The wider of its two steps, since two detectors may interleave their bands; but never a gap.</summary>
    private static double GuessWidth(double centre, double[] centres)
    {
        const double StepsInAGap = 2.5;

        double below = centres
            .Where(other => other < centre)
            .Select(other => centre - other)
            .DefaultIfEmpty(centre)
            .Min();
        double above = centres
            .Where(other => other > centre)
            .Select(other => other - centre)
            .DefaultIfEmpty(centre)
            .Min();
        double narrower = Math.Min(below, above);
        double wider = Math.Max(below, above);
        return Math.Min(wider > StepsInAGap * narrower ? narrower : wider, WidestGuess * centre);
    }

    /// <summary>The sensor whose bands lie nearest to these, if it has one near each.</summary>
    private static Sensor? SensorAt(double[] centres, Sensor? known)
    {
        double Miss(Sensor sensor, double centre) => Math.Abs((Nearest(sensor, centre).Wavelength / centre) - 1);

        bool Fits(Sensor sensor) =>
            centres.All(centre => Miss(sensor, centre) < NominalTolerance)
            && centres.DistinctBy(centre => Nearest(sensor, centre)).Count() == centres.Length;

        if (known is not null && Fits(known))
        {
            return known;
        }

        return Sensor.All.Where(Fits).MinBy(sensor => centres.Sum(centre => Miss(sensor, centre)));
    }

    private static SensorBand Nearest(Sensor sensor, double centre) =>
        sensor.Bands.MinBy(band => Math.Abs(band.Wavelength - centre))!;
}
