using System.Collections.Concurrent;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>A cloudless atmosphere with one kind of aerosol, in one geometry. Threads can share it.</summary>
public sealed class Sky(ViewingGeometry geometry, AerosolModel model)
{
    /// <summary>The views of <see cref="Sides"/> are turned by so many degrees.</summary>
    internal const float SideAngle = 7;

    // A band is opaque if less than this passes a usual atmosphere under a high sun. The day's weather plays no part,
    // so that all dates of a series keep the same bands.
    private const double LeastUsualTransmittance = 0.15;
    private const double UsualAirMass = 2.3;
    private const double UsualWaterVapour = 2;
    private const double UsualOzone = 0.3;

    private readonly Aerosol[] aerosols = Aerosol.Of(model);
    private readonly double[] wavelengths = [.. Aerosol.Of(model).Select(aerosol => aerosol.Wavelength)];
    private readonly ConcurrentDictionary<(int Node, double Aot, double Height), Scattering> solved = new();
    private readonly Lazy<(Sky, Sky)> sides = new(() =>
        (new(geometry.Turned(-SideAngle), model), new(geometry.Turned(SideAngle), model))
    );

    /// <summary>The same sky at two views on either side of this one. Other views are interpolated.</summary>
    internal (Sky Left, Sky Right) Sides => sides.Value;

    /// <summary>Whether gases hide the ground in a band.</summary>
    public static bool IsOpaque(BandResponse band)
    {
        double Through(int step) =>
            Gases.ThroughDryAir(step, UsualAirMass, UsualOzone, height: 0)
            * Gases.ThroughWater(step, UsualAirMass * UsualWaterVapour, height: 0);

        return band.Weights.Sum(one => one.Weight * Through(one.Step)) < LeastUsualTransmittance;
    }

    /// <param name="height">This is the height of the ground, in metres.</param>
    public BandTerms TermsOf(BandResponse band, Weather weather, double height)
    {
        double water = weather.WaterVapour * geometry.AirMass;
        double path = 0;
        double transmittance = 0;
        double weightedAlbedo = 0;
        foreach (var (step, weight) in band.Weights)
        {
            double wavelength = BandResponse.WavelengthOf(step);
            var scattering = ScatteringAt(wavelength, weather.Aot, height);
            double dry = weight * Gases.ThroughDryAir(step, geometry.AirMass, weather.Ozone, height);

            // As in 6S, molecules scatter above the water vapour, and aerosols in the middle of it.
            double molecular = ScatteringAt(wavelength, aot: 0, height).Path;
            double ofAerosol = (scattering.Path - molecular) * Gases.ThroughWater(step, water / 2, height);
            path += dry * (molecular + ofAerosol);

            double passing = dry * Gases.ThroughWater(step, water, height) * scattering.Transmittance;
            transmittance += passing;
            weightedAlbedo += passing * scattering.SphericalAlbedo;
        }

        return new BandTerms((float)path, (float)transmittance, (float)(weightedAlbedo / transmittance));
    }

    /// <summary>Scattering is smooth in the wavelength, so it is solved only at those of the aerosol's table.</summary>
    private Scattering ScatteringAt(double wavelength, double aot, double height)
    {
        var between = Bracket.OfLogarithm(wavelengths, wavelength);
        var shorter = solved.GetOrAdd((between.Lower, aot, height), Solve);
        var longer = solved.GetOrAdd((between.Lower + 1, aot, height), Solve);
        double extinction = between.Geometric(-Math.Log(shorter.Transmittance), -Math.Log(longer.Transmittance));
        return new Scattering(
            between.Geometric(shorter.Path, longer.Path),
            Math.Exp(-extinction),
            between.Geometric(shorter.SphericalAlbedo, longer.SphericalAlbedo)
        );
    }

    private Scattering Solve((int Node, double Aot, double Height) state) =>
        SuccessiveOrders.Solve(new AirColumn(aerosols[state.Node], state.Aot, state.Height), geometry);
}
