using SidecarRs.Geo.Images;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Atmosphere;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Spectra;

namespace SidecarRs.Tools.Preparation.Radiometry;

/// <summary>The reflectance at the top of the atmosphere of an image that is no product of reflectance.</summary>
internal static class TopOfAtmosphere
{
    /// <summary>Thermal bands are left out.</summary>
    public static ImageCalibration Of(ImageSeries image, BandHints hints, AtmosphereOptions options, Job job)
    {
        if (image.AllBands.Times.Count > 1 || image.Images.Count > 1)
        {
            throw image.Images[0].Source.Fault("each date has its own atmosphere; correct one date at a time.");
        }

        bool mayBeHyperion = options.Quantity != QuantityChoice.TopOfAtmosphere && image.GivenScaling is null;
        var hyperion = mayBeHyperion ? HyperionCalibration.ToRadiance(image, job) : null;
        var quantity = hyperion is null
            ? QuantityOf(image.Images[0].Source, image.Acquisition, image.Images[0].IsProduct, options, job)
            : Quantity.Radiance;
        var bands = WithWavelengths(hyperion?.Bands ?? image.DescribeBands(), hints, job);
        int[] reflective = Reflective(bands, job);
        bands = bands.Gather(reflective);
        var responses = BandResponses.Of(bands, hints.Sensor ?? image.Images[0].Sensor, job);

        var source = hyperion?.Stored.Images ?? image;
        source = source with { AllBands = source.AllBands.Subset(reflective) };
        Scaling[] scalings = hyperion?.Scalings.Gather(reflective) ?? [.. bands.Select(_ => Scaling.None)];
        double[] factors;
        if (quantity == Quantity.Radiance)
        {
            factors = ReflectancePerRadiance(responses, bands[0].Date, options.SunZenithOf(image.Acquisition), job);
        }
        else
        {
            double scale = hints.Scale is null ? ReflectancePerValue(source, job) : 1;
            factors = [.. bands.Select(_ => scale)];
            ReflectanceScale.WarnOfOffsets(image, hints with { Scale = null }, job);
        }

        scalings = [.. scalings.Zip(factors, (scaling, factor) => scaling.Times(factor))];
        return ImageCalibration.Of(source, scalings, bands, Quantity.TopReflectance) with
        {
            Responses = _ => responses,
        };
    }

    /// <summary>Radiance or reflectance at the top of the atmosphere, by the analyst's word or by the metadata.</summary>
    public static Quantity QuantityOf(
        Source source,
        Acquisition recorded,
        bool isProduct,
        AtmosphereOptions options,
        Job job
    )
    {
        var given = (Quantity)options.Quantity;
        var stated = recorded.Quantity;
        if (stated == Quantity.SurfaceReflectance && (isProduct || given == Quantity.Unknown))
        {
            throw source.Fault(
                $"'{source.Name}' is surface reflectance already; use it as it is, or give its Level 1."
            );
        }

        if (given == Quantity.Unknown && stated == Quantity.Unknown)
        {
            throw new InputException(
                "quantity",
                $"'{source.Name}' does not say what its values are; choose 'radiance' or 'toa', or give the product with its metadata."
            );
        }

        if (given == Quantity.Unknown || stated == Quantity.Unknown || given == stated)
        {
            return given == Quantity.Unknown ? stated : given;
        }

        if (isProduct)
        {
            throw new InputException("quantity", $"the metadata of '{source.Name}' says otherwise; choose 'auto'.");
        }

        job.Warn(
            $"'{source.Name}' records another quantity than '{options.Quantity.Choice().Value}'; check 'quantity'."
        );
        return given;
    }

    private static OutputBand[] WithWavelengths(OutputBand[] bands, BandHints hints, Job job)
    {
        if (hints.WavelengthsOf([.. bands.Select(band => band.Name)], job) is { } given)
        {
            bands = [.. bands.Zip(given, (band, wavelength) => band with { Wavelength = wavelength })];
        }

        string[] unknown = [.. bands.Where(band => band.Wavelength is null).Select(band => band.Name)];
        if (unknown.Length > 0)
        {
            throw new InputException(
                "wavelengths",
                $"none is known for {Phrase.Quoted(unknown)}; give one for each band, or 'sensor'."
            );
        }

        return bands;
    }

    private static int[] Reflective(OutputBand[] bands, Job job)
    {
        int[] reflective =
        [
            .. Enumerable.Range(0, bands.Length).Where(band => bands[band].Wavelength < Sensor.ThermalFrom),
        ];
        var checkedBands = reflective.Length > 0 ? bands.Gather(reflective) : bands;
        if (
            Array.Find(checkedBands, band =>
                band is { IsBad: false, Wavelength: < BandResponse.Shortest or > BandResponse.Longest }
            ) is
            { } beyond
        )
        {
            throw new InputException(
                "wavelengths",
                $"'{beyond.Name}' lies at {beyond.Wavelength:0.#} nm, and the atmosphere is known from {BandResponse.Shortest} to {BandResponse.Longest:N0} nm; check the wavelengths, or leave that band out."
            );
        }

        if (reflective.Length < bands.Length)
        {
            var thermal = bands.Where(band => band.Wavelength >= Sensor.ThermalFrom).Select(band => band.Name);
            job.Warn($"Thermal bands have no reflectance, and were left out: {Phrase.Quoted(thermal)}.");
        }

        return reflective;
    }

    /// <summary>ρ / L = π d² / (E cos θ).</summary>
    private static double[] ReflectancePerRadiance(BandResponse[] responses, DateTime? date, double sunZenith, Job job)
    {
        if (date is null)
        {
            job.Guess(
                "The image has no date, so the sun was taken at its mean distance, which can be off by 3% in reflectance; give 'dates' in 'correct-atmosphere'."
            );
        }

        double distance = date is null ? 1 : Sun.DistanceOn(date.Value);
        double cosine = Math.Cos(double.DegreesToRadians(sunZenith));
        return Array.ConvertAll(responses, band => Math.PI * distance * distance / (band.SolarIrradiance * cosine));
    }

    private static double ReflectancePerValue(ImageSeries image, Job job)
    {
        var levels = image.LevelsOf([.. image.AllBands.Features.Cast<BandFeature>()], job);
        if (levels.AreStoredReflectance)
        {
            job.Guess(
                "The values look like reflectance × 10,000, so they were divided by that; if they are something else, give 'scale'."
            );
            return ValueLevels.UsualScale;
        }

        // Whatever else they are, the check of the units finds it.
        return 1;
    }
}
