using System.Text.RegularExpressions;
using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.Images;

/// <summary>Warns of radar backscatter that is not in decibels. A few bright targets then outweigh all other pixels.</summary>
public static partial class LinearPower
{
    // An image of more bands without names is no radar image.
    private const int MostUnnamedBands = 4;

    public static void WarnOf(ImageSeries images, FeatureSet bands, Job job)
    {
        var unknown = bands.Features.OfType<BandFeature>().Where(band => band.Wavelength is null);
        BandFeature[] found = [.. unknown.Where(band => IsSkewed(images.Images[band.Band.Image], band, job))];
        if (found.Length > 0)
        {
            string example = found[0].Band.Name.Length > 0 ? $"\"{found[0].Variable}\"" : "band1";
            job.Suspect(
                $"The values of {Phrase.Quoted(found.Select(band => band.Name))} look like radar backscatter as linear power, where a few bright pixels "
                    + $"outweigh all others. Every method but trees needs decibels; compute them with 'indices', as 10 * log10({example})."
            );
        }
    }

    private static bool IsSkewed(InputImage image, BandFeature band, Job job)
    {
        bool isNamedSo = RadarName().IsMatch(band.Band.Name) || RadarName().IsMatch(image.FileName);
        bool mayBeRadar =
            band.Band.Name.Length == 0 && image.Bands.Count <= MostUnnamedBands && !image.Bands[0].HoldsWholeNumbers;
        if (!isNamedSo && !mayBeRadar)
        {
            return false;
        }

        // Speckle alone puts the brightest hundredth at several times the median. Reflectance does not reach a hundred times.
        var values = new Quantiles(image.SampleOf([band.Band.Number], job).SelectMany(plane => plane));
        bool hasLongTail = values[0.99] > 2.5 * values[0.5] || values[1] > 10 * values[0.5];
        bool hasBrightTargets = values[0.5] < 1 && values[1] > 100 * values[0.5];
        return values[0.01] > 0 && (isNamedSo ? hasLongTail : hasBrightTargets);
    }

    [GeneratedRegex("(?<![a-z])(vv|vh|hh|hv|sigma0|gamma0|beta0)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex RadarName();
}
