using SidecarRs.Geo.Images;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping;

/// <summary>
/// Compares an image's levels with those of a model's training samples, and names the usual reasons for which they differ.
/// </summary>
internal static class UnitsCheck
{
    // In a hyperspectral image, this many bands stand for all.
    private const int MostBands = 12;

    // Clouds make an image brighter than any sample, but not so many times.
    private const double SmallestOtherScale = 50;

    // The darkest values move so far, in reflectance, when Sentinel-2's offset comes or goes. The range allows for other ground.
    private const double SmallestShift = 0.05;
    private const double LargestShift = 0.17;

    // Haze shifts only the visible bands.
    private const double ShareOfShiftedBands = 0.75;

    // This is a ratio. Web Mercator's nominal pixels are up to this much larger than UTM's in temperate latitudes.
    private const double OtherPixelSize = 1.45;

    public static void Warn<TTarget>(Model<TTarget> model, BoundFeatures bound, Job job)
    {
        WarnOfOtherPixels(model, bound, job);
        var bands = Compare(model, bound, job);
        if (bands.Length > 0 && (OtherScale(bands) ?? OtherOffset(bands)) is { } cause)
        {
            job.Suspect($"The image does not seem to be in the model's units, which spoils the map: {cause}.");
        }
    }

    public static void WarnOfOtherPixels<TTarget>(Model<TTarget> model, BoundFeatures bound, Job job)
    {
        if (bound.Images.Grid.PixelMetres / model.PixelMetres is > OtherPixelSize or < 1 / OtherPixelSize)
        {
            job.Warn(
                $"The model learnt the surroundings of pixels of {model.PixelMetres:G3} m, and this image's are of {bound.Images.Grid.PixelMetres:G3} m, "
                    + "so its accuracy and confidence do not hold; resample the image to the model's pixels, or train on this one."
            );
        }
    }

    private static BandLevels[] Compare<TTarget>(Model<TTarget> model, BoundFeatures bound, Job job)
    {
        var plain = bound
            .Features.Features.Index()
            .Where(feature =>
                feature.Item is BandFeature { Wavelength: not > Sensor.ThermalFrom, Band.IsUndated: false }
            )
            .ToArray();
        var chosen = plain.Spread(MostBands);

        // Together first, so that each file is read once.
        bound.Images.LevelsOf([.. chosen.Select(feature => (BandFeature)feature.Item)], job.Silent());
        var levels = chosen.Select(feature => new BandLevels(
            model.Minima[feature.Index],
            model.Maxima[feature.Index],
            bound.Images.LevelsOf([(BandFeature)feature.Item], job.Silent())
        ));
        return [.. levels.Where(band => !double.IsNaN(band.Image.Bright))];
    }

    private static string? OtherScale(BandLevels[] bands)
    {
        var image = new ValueLevels(
            bands.Min(band => band.Image.Darkest),
            bands.Min(band => band.Image.Dark),
            bands.Max(band => band.Image.Bright)
        );
        var training = LevelsOfTraining(bands);
        if (image.FitLandsatLevel2 && (training.AreReflectance || training.AreStoredReflectance))
        {
            string setting = training.AreReflectance ? "0.0000275 and 'offset' to -0.2" : "0.275 and 'offset' to -2000";
            return $"its values look like Landsat's stored numbers; for Level 2, set 'scale' to {setting}";
        }

        double ratio = image.Bright / training.Bright;
        if (ratio > SmallestOtherScale && training.AreReflectance && image.FitStoredReflectance)
        {
            return "its values look like reflectance × 10,000, and the model's like reflectance; if so, set 'scale' to 0.0001";
        }

        if (
            ratio < 1 / SmallestOtherScale
            && image.AreReflectance
            && training.FitStoredReflectance
            && !training.FitLandsatLevel2
        )
        {
            return "its values look like reflectance, and the model's like reflectance × 10,000; if so, set 'scale' to 10000";
        }

        bool differs = ratio is > SmallestOtherScale or (> 0 and < 1 / SmallestOtherScale);
        return differs
            ? $"its values reach {image.Bright:G3}, and the training samples' {training.Bright:G3}; give the 'scale' and 'offset' that make them alike"
            : null;
    }

    private static string? OtherOffset(BandLevels[] bands)
    {
        var training = LevelsOfTraining(bands);
        if (bands.Length < 2 || !(training.AreReflectance || training.FitStoredReflectance))
        {
            return null;
        }

        double toReflectance = training.AreReflectance ? 1 : ValueLevels.UsualScale;
        double[] shifts = Array.ConvertAll(bands, band => (band.Image.Dark - band.Minimum) * toReflectance);
        bool AreShifted(int sign) =>
            shifts.Count(shift => sign * shift is > SmallestShift and < LargestShift)
            >= ShareOfShiftedBands * bands.Length;

        string amount = training.AreReflectance ? "0.1" : "1000";
        if (AreShifted(sign: 1))
        {
            return $"its darkest values lie about {amount} above those of the training samples, as when Sentinel-2's offset is still in it; if so, set 'offset' to -{amount}";
        }

        // An image may well hold something darker than any sample, so the samples themselves must show the offset.
        return AreShifted(sign: -1) && training.HoldSentinelOffset
            ? $"its darkest values lie about {amount} below those of the training samples, as when Sentinel-2's offset was in those and is not in it; if so, set 'offset' to {amount}"
            : null;
    }

    private static ValueLevels LevelsOfTraining(BandLevels[] bands)
    {
        double lowest = bands.Min(band => band.Minimum);
        return new ValueLevels(lowest, lowest, bands.Max(band => band.Maximum));
    }

    /// <param name="Minimum">Like the maximum, this is taken among the training samples.</param>
    private sealed record BandLevels(double Minimum, double Maximum, ValueLevels Image);
}
