using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Series;

namespace SidecarRs.Methods.Spectra;

/// <summary>
/// Finds the bands that a feature set needs in other images: by name, then by wavelength, and by position only where
/// neither can be compared.
/// </summary>
public static class BandMatcher
{
    // The tolerance is relative to the wavelength. Sentinel-2A and 2B differ by up to 0.8%.
    private const double WavelengthTolerance = 0.01;

    // Sentinel-2's near infrared is listed at 842 nm and measured at 833.
    private const double NominalWavelengthTolerance = 0.015;

    // Nominal and measured centres of one band differ by this much; the same name in another sensor, by more.
    private const double NamedWavelengthTolerance = 0.03;

    /// <summary>Finds the offered band that stands for each band that is needed.</summary>
    /// <param name="offered">Every band of the images, under the name that it has as a feature.</param>
    /// <param name="parameter">This parameter is blamed if a band is lacking.</param>
    public static Dictionary<Band, Band> Match(FeatureSet wanted, FeatureSet offered, string parameter, Job job)
    {
        // A table has no images, and so no band counts.
        bool involvesTable = wanted.BandCounts.Count == 0 || offered.BandCounts.Count == 0;
        if (involvesTable && MatchFeatureNames(wanted, offered) is { } byFeatureName)
        {
            return byFeatureName;
        }

        var search = GoesByFile(wanted, offered)
            ? Search.WithinFiles(wanted, offered, job)
            : Search.WithinDates(offered, StepMatcher.Match(wanted, offered, parameter, job));
        return Match(wanted, offered, search, parameter, job);
    }

    /// <summary>Tells whether the features need dates that a series lacks, but that may lie between its own.</summary>
    public static bool LacksDates(FeatureSet wanted, FeatureSet offered) =>
        wanted.IsDated
        && offered.IsDated
        && wanted.Times.Count > 1
        && !GoesByFile(wanted, offered)
        && !StepMatcher.HasEveryDate(wanted, offered);

    /// <summary>Finds, for each band that is needed, the like band on each of the dates around its day of the season.</summary>
    /// <returns>The bands with their days after that day, in order of time. A layer has one, on day 0.</returns>
    public static Dictionary<Band, List<(Band Band, double Days)>> MatchAround(
        FeatureSet wanted,
        FeatureSet offered,
        SeasonShift shift,
        string parameter,
        Job job
    )
    {
        var bands = wanted.Graph().OfType<BandFeature>().ToLookup(band => band.Band.Step);
        var offeredByStep = offered.Features.Cast<BandFeature>().ToLookup(band => band.Band.Step);
        var found = wanted.NeededBands.ToDictionary(band => band, _ => new List<(Band, double)>());
        var unfit = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var ofStep in bands)
        {
            InputException? failure = null;
            foreach (var (step, days) in ofStep.Key == Band.NoStep ? [(0, 0)] : shift.Around(ofStep.Key))
            {
                var ofDate = offered with { Features = [.. offeredByStep[step], .. offeredByStep[Band.NoStep]] };
                try
                {
                    var search = Search.WithinDates(ofDate, new() { [ofStep.Key] = step });
                    foreach (
                        var (band, match) in Match(
                            wanted with
                            {
                                Features = [.. ofStep],
                            },
                            ofDate,
                            search,
                            parameter,
                            job
                        )
                    )
                    {
                        found[band].Add((match, days));
                    }
                }
                catch (InputException lacking)
                {
                    failure ??= lacking;
                    unfit.Add(offered.Times[step].Label);
                }
            }

            if (found[ofStep.First().Band].Count == 0)
            {
                throw failure!;
            }
        }

        if (unfit.Count > 0)
        {
            job.Warn($"Left out, since they lack some of the bands that the features need: {Phrase.List(unfit)}.");
        }

        return found;
    }

    private static bool GoesByFile(FeatureSet wanted, FeatureSet offered)
    {
        // Without dates on both sides, the order of the files is all there is to go by.
        bool bothDated = wanted.IsDated && offered.IsDated;
        bool hasSameFiles = wanted.BandCounts.Count > 0 && wanted.BandCounts.Count == offered.BandCounts.Count;

        // Features that were saved before a spelling of dates was known took such a series for a single date.
        bool missedDates =
            !wanted.Reading.Rules.HasFlag(ReadingRules.AllDateSpellings)
            && wanted.Times.Count == wanted.BandCounts.Count
            && offered.Times.Count > wanted.Times.Count;
        return hasSameFiles && (!bothDated || missedDates);
    }

    private static Dictionary<Band, Band> Match(
        FeatureSet wanted,
        FeatureSet offered,
        Search search,
        string parameter,
        Job job
    )
    {
        bool involvesTable = wanted.BandCounts.Count == 0 || offered.BandCounts.Count == 0;
        bool goesByFile = GoesByFile(wanted, offered);
        var matches = goesByFile || involvesTable ? [] : MatchRenamedLayers(wanted, offered, search, job);
        bool guessed = false;
        bool wentByDesignation = false;
        foreach (var band in wanted.NeededBands.Where(band => !matches.ContainsKey(band)))
        {
            var match = ByNameOrWavelength(band, search);
            if (match is null && goesByFile)
            {
                match = OnlyBandOfFile(band, search.CandidatesFor(band), wanted, offered);
            }

            if (match is null && !involvesTable)
            {
                match = ByPosition(band, search, wanted.BandCounts, offered.BandCounts);
                guessed |= match is not null && (match.Name != band.Name || match.Wavelength != band.Wavelength);
            }

            if (match is null)
            {
                match = ByDesignation(band, search);
                wentByDesignation |= match is not null;
            }

            if (match is null || matches.ContainsValue(match))
            {
                throw NoMatch(band, wanted, offered, parameter, job);
            }

            matches[band] = match;
        }

        if (guessed)
        {
            job.Guess(
                "Bands were matched by position, because there are no names or wavelengths to compare; "
                    + "check that their order is the same as in training."
            );
        }

        if (wentByDesignation)
        {
            job.Guess(
                "Bands were matched by the numbers in their names, such as B4, because there are no wavelengths to "
                    + "compare; check that the sensor is the same as in training."
            );
        }

        return matches;
    }

    /// <summary>Pairs the layers that their names do not find with the offered layers that are left.</summary>
    private static Dictionary<Band, Band> MatchRenamedLayers(
        FeatureSet wanted,
        FeatureSet offered,
        Search search,
        Job job
    )
    {
        static bool IsLayer(Band band, FeatureSet bands) =>
            band.IsUndated || (bands.Times.Count == 1 && FileMatcher.IsNamedAfterItsFile(band, bands));

        var found = wanted.NeededBands.ToDictionary(band => band, band => ByNameOrWavelength(band, search));
        Band[] lacking = [.. found.Keys.Where(band => found[band] is null && IsLayer(band, wanted))];
        Band[] left =
        [
            .. offered.NeededBands.Except(found.Values.OfType<Band>()).Where(band => IsLayer(band, offered)),
        ];
        var files = new FileMatcher(wanted, offered, FilesOf(lacking), FilesOf(left)).Match(job);

        var matches = new Dictionary<Band, Band>();
        foreach (var band in lacking.Where(band => files.ContainsKey(band.Image)))
        {
            Band[] candidates = Array.FindAll(left, other => other.Image == files[band.Image]);
            var inSamePlace = Array.Find(candidates, other => other.Number == band.Number && other.Name == band.Name);
            if ((OnlyBandOfFile(band, candidates, wanted, offered) ?? inSamePlace) is { } match)
            {
                matches[band] = match;
            }
        }

        return matches;
    }

    private static int[] FilesOf(Band[] bands) => [.. bands.Select(band => band.Image).Distinct()];

    /// <summary>Two files have been paired, so the names that their bands took from them need not agree.</summary>
    private static Band? OnlyBandOfFile(Band band, Band[] candidates, FeatureSet wanted, FeatureSet offered)
    {
        if (candidates is not [var only] || wanted.BandCounts[band.Image] > 1)
        {
            return null;
        }

        return FileMatcher.IsNamedAfterItsFile(band, wanted) || FileMatcher.IsNamedAfterItsFile(only, offered)
            ? only
            : null;
    }

    /// <summary>A table's columns carry the bands' names as features, date and all. Null unless all are found.</summary>
    private static Dictionary<Band, Band>? MatchFeatureNames(FeatureSet wanted, FeatureSet offered)
    {
        var offeredByName = offered
            .Features.Cast<BandFeature>()
            .ToLookup(feature => feature.Name, feature => feature.Band, StringComparer.OrdinalIgnoreCase);
        var offeredByLetters = offered
            .Features.Cast<BandFeature>()
            .ToLookup(feature => LettersOf(feature.Name), feature => feature.Band);
        var onlyOfItsName = offered.NeededBands.GroupBy(band => band.Name).Where(namesakes => namesakes.Count() == 1);
        var offeredByOwnName = onlyOfItsName.ToLookup(only => only.Key, only => only.First());

        var matches = new Dictionary<Band, Band>();
        foreach (var feature in wanted.Graph().OfType<BandFeature>().DistinctBy(feature => feature.Band))
        {
            Band[] namesakes = [.. offeredByName[feature.Name].Union(offeredByOwnName[feature.Name])];
            if (namesakes.Length == 0 && offeredByLetters[LettersOf(feature.Name)].ToArray() is [var only])
            {
                namesakes = [only];
            }

            if (namesakes.Length == 0 || matches.ContainsValue(namesakes[0]) && namesakes.Length == 1)
            {
                return null;
            }

            var withSameSpelling = Array.Find(namesakes, other => other.Name == feature.Band.Name);
            matches[feature.Band] = withSameSpelling ?? namesakes[0];
        }

        return matches;
    }

    /// <summary>R and shapefiles change the marks between a name's words, and R puts an X before a digit.</summary>
    private static string LettersOf(string name) =>
        string.Join(' ', NameWords.Of(name is ['X', >= '0' and <= '9', ..] ? name[1..] : name)).ToUpperInvariant();

    private static Band? ByNameOrWavelength(Band band, Search search)
    {
        Band[] candidates = search.CandidatesFor(band);
        Band[] namesakes = Array.FindAll(candidates, other => IsNamesake(band, other, search.NameOf));
        if (namesakes.Length == 0)
        {
            // Names that begin with their scene's id differ from one scene to the next.
            namesakes = Array.FindAll(candidates, other => IsNamesake(band, other, WithoutScene));
        }

        if (namesakes.Length == 1)
        {
            return namesakes[0];
        }

        // Of two bands that are equally near, the one in the same position is taken.
        var nearest = candidates
            .Where(other => WavelengthDifference(band, other) <= ToleranceFor(band, other))
            .MinBy(other => (WavelengthDifference(band, other), other.Number != band.Number));
        return nearest ?? Array.Find(namesakes, other => other.Number == band.Number);
    }

    private static double ToleranceFor(Band band, Band other) =>
        band.IsNominal != other.IsNominal ? NominalWavelengthTolerance : WavelengthTolerance;

    private static string WithoutScene(Band band) => SceneNames.BandIn(band.Name) ?? band.Name;

    /// <summary>"B04" for "B4 red", unless their wavelengths can be compared.</summary>
    private static Band? ByDesignation(Band band, Search search)
    {
        string? designation = Sensor.Designation(band.Variable);
        bool Fits(Band other) =>
            Sensor.Designation(other.Variable) == designation && WavelengthDifference(band, other) is null;

        Band[] fitting = designation is null ? [] : Array.FindAll(search.CandidatesFor(band), Fits);
        return fitting.Length == 1 ? fitting[0] : null;
    }

    private static bool IsNamesake(Band band, Band other, Func<Band, string> nameOf)
    {
        string name = nameOf(band);
        bool hasSameName = name.Length > 0 && name.Equals(nameOf(other), StringComparison.OrdinalIgnoreCase);
        bool isOfAnotherSensor = WavelengthDifference(band, other) > NamedWavelengthTolerance;
        return hasSameName && !isOfAnotherSensor;
    }

    private static Band? ByPosition(
        Band band,
        Search search,
        IReadOnlyList<int> wantedCounts,
        IReadOnlyList<int> offeredCounts
    )
    {
        foreach (var other in search.CandidatesFor(band))
        {
            bool hasSamePlace = other.Number == band.Number && wantedCounts[band.Image] == offeredCounts[other.Image];
            bool bothHaveNames = search.NameOf(band).Length > 0 && search.NameOf(other).Length > 0;
            bool bothHaveWavelengths = band.Wavelength is not null && other.Wavelength is not null;
            if (hasSamePlace && !bothHaveNames && !bothHaveWavelengths)
            {
                return other;
            }
        }

        return null;
    }

    /// <summary>Gives the difference relative to the first band's wavelength, or null unless both have one.</summary>
    private static double? WavelengthDifference(Band band, Band other)
    {
        if (band.Wavelength is double wavelength && other.Wavelength is double otherWavelength)
        {
            return Math.Abs(wavelength - otherWavelength) / wavelength;
        }

        return null;
    }

    private static InputException NoMatch(
        Band band,
        FeatureSet wanted,
        FeatureSet offered,
        string parameter,
        Job job
    ) =>
        new(
            parameter,
            $"no band matches {BandWording.Describe(band)}: the features need {BandWording.List(wanted.NeededBands)}, "
                + $"but the input has {BandWording.List(offered.NeededBands)}; "
                + (FileMatcher.IsNamedAfterItsFile(band, wanted) ? "add the file of that layer, " : "")
                + $"use an image with the same bands, say what its bands are in '{job.NameOf(InputRole.Sensor)}' or '{job.NameOf(InputRole.Wavelengths)}', or train on this one."
        );

    /// <summary>Says among which offered bands a wanted one is sought, and by which of its names.</summary>
    private sealed record Search(Func<Band, Band[]> CandidatesFor, Func<Band, string> NameOf)
    {
        public static Search WithinFiles(FeatureSet wanted, FeatureSet offered, Job job)
        {
            int[] all = [.. Enumerable.Range(0, wanted.BandCounts.Count)];
            var offeredFileFor = new FileMatcher(wanted, offered, all, all).Match(job);
            var byImage = offered.NeededBands.ToLookup(band => band.Image);
            return new Search(band => [.. byImage[offeredFileFor[band.Image]]], band => band.Name);
        }

        /// <summary>The dates may differ, so names are compared without them.</summary>
        public static Search WithinDates(FeatureSet offered, Dictionary<int, int> offeredStepFor)
        {
            var byStep = offered.NeededBands.ToLookup(band => band.Step);

            // A stack of one date may hold what were layers beside an image, and the reverse.
            Band[] CandidatesFor(Band band) =>
                offered.Times.Count == 1 ? [.. byStep[0], .. byStep[Band.NoStep]]
                : band.IsUndated ? [.. byStep[Band.NoStep]]
                : [.. byStep[offeredStepFor[band.Step]]];

            return new Search(CandidatesFor, band => band.Variable);
        }
    }
}
