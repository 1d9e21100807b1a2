namespace SidecarRs.Methods.Features;

/// <summary>Finds the bands that a feature set needs in other images: by name, then by wavelength, and by position only where neither can be compared.</summary>
public static class BandMatcher
{
    // Sentinel-2A and 2B differ by up to 0.8%.
    private const double WavelengthTolerance = 0.01;

    // Nominal and measured centres of one band differ by this much; the same name in another sensor, by more.
    private const double NamedWavelengthTolerance = 0.03;

    /// <param name="offered">Every band of the images, under the name that it has as a feature.</param>
    public static Dictionary<Band, Band> Match(FeatureSet wanted, FeatureSet offered, string parameter, Job job)
    {
        if (wanted.BandCounts.Count > 0 && wanted.BandCounts.Count != offered.BandCounts.Count)
        {
            throw new InputException(
                parameter, $"the features need {Phrase.Count(wanted.BandCounts.Count, "image")}, not {offered.BandCounts.Count}; give one image per date, in the same order.");
        }

        Band[] needed = wanted.NeededBands, available = offered.NeededBands;
        Band? ByColumnName(Band band) => offered.Features.FirstOrDefault(feature => SameName(feature.Name, band.Name))?.Bands.First();
        Band? ByPosition(Band band) => wanted.BandCounts[band.Image] == offered.BandCounts[band.Image]
            ? available.FirstOrDefault(other => other.Image == band.Image && other.Number == band.Number && !Comparable(band, other))
            : null;

        var matches = new Dictionary<Band, Band>();
        bool guessed = false;
        foreach (var band in needed)
        {
            var match = band.Number == 0 ? ByColumnName(band) : ByDescription(band, [.. available.Where(other => other.Image == band.Image)]);
            if (match is null && band.Number > 0 && (match = ByPosition(band)) is not null)
            {
                guessed |= match != band;
            }

            if (match is null || matches.ContainsValue(match))
            {
                throw new InputException(
                    parameter,
                    $"no band matches {Describe(band)}: the features need {Phrase.List(needed.Select(Describe))}, but the input has "
                    + $"{Phrase.List(available.Select(Describe))}; use an image with the same bands, or train on this one.");
            }

            matches[band] = match;
        }

        if (guessed)
        {
            job.Warn("Bands were matched by position, because there are no names or wavelengths to compare; check that their order is the same as in training.");
        }

        return matches;
    }

    private static Band? ByDescription(Band band, Band[] candidates)
    {
        Band[] named = [.. candidates.Where(other => SameName(band.Name, other.Name) && !(Distance(band, other) > NamedWavelengthTolerance))];
        return named.Length == 1 ? named[0]
            : candidates.Where(other => Distance(band, other) <= WavelengthTolerance).MinBy(other => (Distance(band, other), other.Number != band.Number))
                ?? named.FirstOrDefault(other => other.Number == band.Number);
    }

    private static bool Comparable(Band a, Band b) => (a.Name.Length > 0 && b.Name.Length > 0) || Distance(a, b) is not null;

    private static bool SameName(string a, string b) => a.Length > 0 && a.Equals(b, StringComparison.OrdinalIgnoreCase);

    private static double? Distance(Band a, Band b) => (a.Wavelength, b.Wavelength) is (double x, double y) ? Math.Abs(x - y) / x : null;

    private static string Describe(Band band) => band.Wavelength is { } nm && !band.Name.Contains('(') ? $"'{band.Label}' ({nm:0.#} nm)" : $"'{band.Label}'";
}
