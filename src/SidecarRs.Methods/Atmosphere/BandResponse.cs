using SidecarRs.Methods.Bands;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>How sensitive a band is at each wavelength, on 6S's steps of 2.5 nm.</summary>
public sealed class BandResponse
{
    /// <summary>The tables reach so far, in nanometres.</summary>
    public const double Shortest = 350;

    public const double Longest = 2550;

    private const double StepWidth = 2.5;
    private const int StepCount = (int)((Longest - Shortest) / StepWidth) + 1;
    private const double NegligibleResponse = 1e-3;

    private static readonly Lazy<EmbeddedTable> OfSensors = new(() => new EmbeddedTable("responses"));

    private BandResponse(double centre, Func<double, double> responseAt)
    {
        Centre = centre;
        var steps = new List<(int Step, double Response)>();
        for (int step = 0; step < StepCount; step++)
        {
            double response = responseAt(WavelengthOf(step));
            if (response > NegligibleResponse)
            {
                steps.Add((step, response));
            }
        }

        // A band may be narrower than a step, or an unused one beyond the tables.
        if (steps.Count == 0)
        {
            steps.Add(((int)Math.Round((Math.Clamp(centre, Shortest, Longest) - Shortest) / StepWidth), 1));
        }

        double sunlight = steps.Sum(one => one.Response * Gases.SolarIrradiance[one.Step]);
        SolarIrradiance = sunlight / steps.Sum(one => one.Response);
        Weights = [.. steps.Select(one => (one.Step, one.Response * Gases.SolarIrradiance[one.Step] / sunlight))];
    }

    /// <summary>The band's central wavelength, in nanometres.</summary>
    public double Centre { get; }

    /// <summary>This is known only for a response from our table.</summary>
    public Sensor? Sensor { get; private set; }

    /// <summary>The sun's irradiance above the atmosphere at 1 AU, in W/(m² µm).</summary>
    public double SolarIrradiance { get; }

    /// <summary>Each step's share of the sunlight that the band receives.</summary>
    internal (int Step, double Weight)[] Weights { get; }

    /// <summary>As a spectrometer's bands are.</summary>
    /// <param name="width">The full width at half maximum.</param>
    public static BandResponse Gaussian(double centre, double width) =>
        new(centre, wavelength => Math.Pow(2, -Math.Pow(2 * (wavelength - centre) / width, 2)));

    /// <summary>As a filter's band nearly is. The steps at its edges count by how much of them it covers.</summary>
    public static BandResponse Flat(double centre, double width) =>
        new(centre, wavelength => Math.Clamp((((width / 2) - Math.Abs(wavelength - centre)) / StepWidth) + 0.5, 0, 1));

    /// <param name="responses">These are evenly spaced from the first wavelength on, with 1 at the peak.</param>
    public static BandResponse Measured(double centre, double first, double spacing, double[] responses) =>
        new(centre, wavelength =>
            responses.ElementAtOrDefault((int)Math.Round(((wavelength - first) / spacing) - 1e-6))
        );

    /// <summary>Gives a band's response as it was measured before launch, or null if that is not in our table.</summary>
    public static BandResponse? Of(Sensor sensor, SensorBand band)
    {
        string heading = $"{sensor.Name} {band.Name}";
        if (!OfSensors.Value.Has(heading))
        {
            return null;
        }

        var response = Measured(band.Wavelength, Shortest, StepWidth, OfSensors.Value.Column(heading));
        response.Sensor = sensor;
        return response;
    }

    internal static double WavelengthOf(int step) => Shortest + (step * StepWidth);
}
