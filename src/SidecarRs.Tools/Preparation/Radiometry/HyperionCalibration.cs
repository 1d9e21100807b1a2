using SidecarRs.Geo.Images;
using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Hyperspectral;

namespace SidecarRs.Tools.Preparation.Radiometry;

/// <summary>Hyperion's radiance, from a whole cube or a cleaned one, whether or not it was calibrated before.</summary>
internal static class HyperionCalibration
{
    // This is about the radiance of white ground under the sun in the zenith, in W/(m² sr µm). Haze alone gives larger stored numbers.
    private const double HighestRadiance = 750;

    /// <summary>The bands' numbers among Hyperion's; null for an image of another sensor.</summary>
    public static int[]? BandsOf(ImageSeries image)
    {
        int[]? byWavelength = Hyperion.BandsAt([.. image.AllBands.Features.Select(band => band.Wavelength)]);
        bool isWhole = image.AllBands.Count == Hyperion.BandCount;
        return byWavelength ?? (isWhole ? [.. Enumerable.Range(1, Hyperion.BandCount)] : null);
    }

    /// <summary>Calibrates Hyperion's numbers. It gives null for an image of another sensor, or one that is reflectance.</summary>
    public static ImageCalibration? ToRadiance(ImageSeries image, Job job)
    {
        var quantity = image.Acquisition.Quantity;
        if (quantity is not (Quantity.Unknown or Quantity.Radiance) || BandsOf(image) is not { } numbers)
        {
            return null;
        }

        var bands = image.DescribeBands();
        foreach (var (index, number) in numbers.Index())
        {
            bands[index] = bands[index] with
            {
                Wavelength = bands[index].Wavelength ?? Hyperion.Wavelength(number),
                IsBad = bands[index].IsBad || !Hyperion.IsCalibrated(number),
            };
        }

        string name = image.Images[0].Source.Name;
        if (!HoldsStoredNumbers(image, job))
        {
            if (quantity == Quantity.Unknown)
            {
                job.Guess(
                    $"'{name}' has Hyperion's bands and values too low for its stored numbers, so they were taken as radiance."
                );
            }

            return ImageCalibration.Of(image, [.. bands.Select(_ => Scaling.None)], bands, Quantity.Radiance);
        }

        // Hyperion's factors apply to the stored numbers, whatever scale the file declares.
        job.Assume($"'{name}' has Hyperion's bands, and its values were taken as the stored numbers of Level 1.");
        Scaling[] scalings = [.. numbers.Select(number => new Scaling(Hyperion.RadianceScale(number), 0))];
        var stored = image.AllBands with { Features = [.. image.AllBands.Features.Select(image.AsStored)] };
        return ImageCalibration.Of(image with { AllBands = stored }, scalings, bands, Quantity.Radiance);
    }

    private static bool HoldsStoredNumbers(ImageSeries image, Job job)
    {
        if (image.Acquisition.Quantity == Quantity.Radiance)
        {
            return image.Images[0].IsProduct;
        }

        return image.Images[0].Bands.All(band => band.HoldsWholeNumbers)
            || image.LevelsOf([.. image.AllBands.Features.Cast<BandFeature>()], job).Bright > HighestRadiance;
    }
}
