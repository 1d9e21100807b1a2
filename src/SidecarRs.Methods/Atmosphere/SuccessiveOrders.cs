using System.Numerics.Tensors;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>What scattering does to light of one wavelength, before any gas has absorbed it.</summary>
/// <param name="Path">The reflectance of the atmosphere over black ground.</param>
/// <param name="Transmittance">Direct and diffuse, of the way down times that of the way up.</param>
/// <param name="SphericalAlbedo">The share of the ground's light that the atmosphere sends back down.</param>
internal sealed record Scattering(double Path, double Transmittance, double SphericalAlbedo);

/// <summary>
/// Solves the equation of radiative transfer in level layers by successive orders of scattering, as 6S does: the light
/// that was scattered n times is the source of that which is scattered n + 1 times.
/// </summary>
internal sealed class SuccessiveOrders
{
    // An order that adds less reflectance than this to any stream is the last.
    private const double Negligible = 1e-5;

    // Light that was scattered twice or more varies smoothly with the azimuth.
    private const int FourierModes = 10;

    private readonly AirColumn column;
    private readonly ViewingGeometry geometry;
    private readonly Streams streams;
    private readonly LayerCrossing[] crossings;

    private SuccessiveOrders(AirColumn column, ViewingGeometry geometry)
    {
        this.column = column;
        this.geometry = geometry;
        streams = new Streams(geometry.ViewCosine);
        crossings = Array.ConvertAll(streams.Cosines, cosine => LayerCrossing.Of(column.DepthAt(1) / Math.Abs(cosine)));
    }

    public static Scattering Solve(AirColumn column, ViewingGeometry geometry) =>
        new SuccessiveOrders(column, geometry).Solve();

    private Scattering Solve()
    {
        double path = ScatteredOnce();
        double down = Math.Exp(-column.Depth / geometry.SunCosine);
        int modes = geometry.SunZenith == 0 || geometry.ViewZenith == 0 ? 1 : FourierModes;
        for (int order = 0; order < modes; order++)
        {
            var mode = ModeOf(order);
            double[][] once = Carry(AtEachLevel(level => mode.ScatterSunlight(SunbeamAt(level), level)));
            double[][] all = WithHigherOrders(once, mode);

            // A relative azimuth of 0 is light that turns back, by 180°.
            double azimuth = Math.PI - double.DegreesToRadians(geometry.RelativeAzimuth);
            double weight = order == 0 ? 1 : 2 * Math.Cos(order * azimuth);
            path += weight * (all[0][Streams.Count] - once[0][Streams.Count]);
            if (order == 0)
            {
                down += streams.FallingFlux(all[^1]);
            }
        }

        var even = ModeOf(order: 0);
        double[][] fromGround = WithHigherOrders(AtEachLevel(level => GroundLightAt(level, even.Length)), even);
        double up = fromGround[0][Streams.Count];
        return new Scattering(path, down * up, streams.FallingFlux(fromGround[^1]));
    }

    private FourierMode ModeOf(int order) => new(order, column, streams, geometry.SunCosine);

    private double[][] AtEachLevel(Func<int, double[]> valuesAt) =>
        [.. Enumerable.Range(0, column.Layers + 1).Select(valuesAt)];

    /// <summary>Gives the sunbeam in units that make every intensity a reflectance.</summary>
    private double SunbeamAt(int level) => Math.Exp(-column.DepthAt(level) / geometry.SunCosine) / geometry.SunCosine;

    /// <summary>What is left unscattered of an intensity of 1 that leaves the ground in all directions.</summary>
    private double[] GroundLightAt(int level, int length)
    {
        double[] light = new double[length];
        foreach (var (stream, cosine) in streams.Cosines.Index())
        {
            light[stream] = cosine > 0 ? Math.Exp(-(column.Depth - column.DepthAt(level)) / cosine) : 0;
        }

        return light;
    }

    /// <summary>Towards the sensor, with the whole phase function in place of its series (Nakajima and Tanaka 1988).</summary>
    private double ScatteredOnce()
    {
        double molecular = FourierMode.RayleighPhase(geometry.ScatteringCosine);
        double aerosol = column.Phase.At(Math.Acos(geometry.ScatteringCosine)) / (1 - column.Phase.ForwardShare);
        double[] SourceAt(int level)
        {
            double phase = (column.ByMolecules[level] * molecular) + (column.ByAerosol[level] * aerosol);
            double[] source = new double[streams.Cosines.Length];
            source[Streams.Count] = phase * SunbeamAt(level) / 4;
            return source;
        }

        return Carry(AtEachLevel(SourceAt))[0][Streams.Count];
    }

    /// <summary>Adds to some light all that becomes of it by scattering.</summary>
    private double[][] WithHigherOrders(double[][] first, FourierMode mode)
    {
        double[][] total = AtEachLevel(level => [.. first[level]]);
        double[][] latest = first;
        while (latest.Any(light => Math.Abs(TensorPrimitives.MaxMagnitude<double>(light)) > Negligible))
        {
            latest = Carry(AtEachLevel(level => mode.Scatter(latest[level], level)));
            foreach (var (sum, light) in total.Zip(latest))
            {
                TensorPrimitives.Add<double>(sum, light, sum);
            }
        }

        return total;
    }

    /// <summary>The light at each level that comes of these sources: falling from the top, and rising from black ground.</summary>
    private double[][] Carry(double[][] sources)
    {
        double[][] light = AtEachLevel(level => new double[sources[level].Length]);
        for (int index = 0; index < sources[0].Length; index++)
        {
            int stream = index % crossings.Length;
            var crossing = crossings[stream];
            var (level, step) = streams.Cosines[stream] < 0 ? (0, 1) : (column.Layers, -1);
            for (int layer = 0; layer < column.Layers; layer++, level += step)
            {
                double gained =
                    (crossing.OfEntry * sources[level][index]) + (crossing.OfExit * sources[level + step][index]);
                light[level + step][index] = (crossing.Kept * light[level][index]) + gained;
            }
        }

        return light;
    }

    /// <summary>What a beam keeps in one layer, and gains from a source that changes linearly from its entry to its exit.</summary>
    private readonly record struct LayerCrossing(double Kept, double OfEntry, double OfExit)
    {
        public static LayerCrossing Of(double slantDepth)
        {
            double kept = Math.Exp(-slantDepth);
            double meanKept = (1 - kept) / slantDepth;
            return new LayerCrossing(kept, meanKept - kept, 1 - meanKept);
        }
    }
}
