using SidecarRs.Geo.Images;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Spectra;

namespace SidecarRs.Tools.Inputs;

/// <summary>Two images on the first one's grid, with their bands in pairs.</summary>
internal sealed record ImagePair(ImageSeries Images, FeatureSet Before, Feature[] After)
{
    /// <summary>The first image's, then the second's.</summary>
    public Feature[] Bands => [.. Before.Features, .. After];

    /// <param name="afterBands">The partner of each of <paramref name="bands"/>; none to find them by name or wavelength.</param>
    public static ImagePair Of(ImageSeries first, ImageSeries second, int[] bands, int[] afterBands, Job job)
    {
        var before = first.Images[0].Source;
        var after = second.Images[0].Source;
        var (joined, added) = first.Append(second, job);
        var earlier = first.UsableBands(bands, job);
        LinearPower.WarnOf(first, earlier, job);
        var usableLater = second
            .UsableBands(afterBands, job, "after-bands")
            .NeededBands.Select(band => band.Number)
            .ToHashSet();

        int[] numbers = bands.Length > 0 ? bands : [.. first.AllBands.NeededBands.Select(band => band.Number)];
        int[] partners =
            afterBands.Length > 0
                ? GivenPartners(earlier, numbers, afterBands)
                : FindPartners(earlier, second.AllBands, before, after, job);
        int[] paired = [.. Enumerable.Range(0, earlier.Count).Where(band => usableLater.Contains(partners[band]))];
        var laterBands = added.Features.Cast<BandFeature>().ToDictionary(feature => feature.Band.Number);
        var pair = new ImagePair(
            joined,
            earlier.Subset(paired),
            [.. paired.Select(band => laterBands[partners[band]])]
        );
        if (paired.Length == 0 || !pair.HasCompletePixels(job))
        {
            throw after.Fault(
                $"'{after.Name}' has no data anywhere that '{before.Name}' has; check that the two overlap, the CRS of both, and the mask."
            );
        }

        var names = pair.Before.Features.Zip(pair.After, (a, b) =>
            a.Name == b.Name ? a.Name : $"{a.Name} with {b.Name}"
        );
        job.Log($"Compared: {Phrase.List(names)}.");
        return pair;
    }

    private static int[] GivenPartners(FeatureSet earlier, int[] bands, int[] afterBands)
    {
        if (bands.Length != afterBands.Length)
        {
            throw new InputException(
                "after-bands",
                $"there are {afterBands.Length} for {Phrase.Count(bands.Length, "band")} of the earlier image; give one partner for each."
            );
        }

        return [.. earlier.NeededBands.Select(band => afterBands[Array.IndexOf(bands, band.Number)])];
    }

    private static int[] FindPartners(FeatureSet earlier, FeatureSet later, Source before, Source after, Job job)
    {
        Dictionary<Band, Band> matches;
        try
        {
            matches = BandMatcher.Match(earlier, later, after.Parameter, job.ProgressOnly());
        }
        catch (InputException)
        {
            throw after.Fault(
                $"the bands of '{after.Name}' ({Phrase.Quoted(later.Names)}) cannot be paired with those of '{before.Name}' ({Phrase.Quoted(earlier.Names)}); "
                    + "give the numbers of matching ones in 'bands' and 'after-bands'."
            );
        }

        if (matches.Keys.Any(band => band.Name.Length == 0 && band.Wavelength is null))
        {
            job.Warn("The bands have no names or wavelengths, so they were paired in their order.");
        }

        return [.. earlier.NeededBands.Select(band => matches[band].Number)];
    }

    private bool HasCompletePixels(Job job)
    {
        // This feature is zero where every band has data, and missing elsewhere.
        var coverage = new LinearFeature("", Bands, Weights: new double[Bands.Length], Constant: 0);
        return FeatureColumns.CompleteRows(Images.Survey([coverage], job)).Length > 0;
    }
}
