using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Methods.Spectra;

/// <summary>Makes sure that what needs reflectance from 0 to 1 gets it.</summary>
public sealed class ReflectanceScale(IPixelSource source, BandHints hints, Job job)
{
    // Bright values below this have been scaled twice.
    private const double LowestBrightReflectance = ValueLevels.HighestReflectance / 1000;

    private readonly HashSet<Spectrum> checkedForOffset = [];
    private readonly Dictionary<int, ValueLevels> levelsOfStep = [];
    private readonly Dictionary<int, double> scaleOfStep = [];
    private readonly Dictionary<Band, Feature> reflectanceOfBand = [];

    /// <summary>Refuses images whose units differ from those that the features were defined for.</summary>
    /// <param name="parameter">This parameter is blamed for a refusal.</param>
    public static void Check(IPixelSource source, FeatureSet features, string parameter, Job job)
    {
        foreach (var bandsOfDate in features.Graph().OfType<ReflectanceFeature>().GroupBy(band => band.Steps[0]))
        {
            var first = bandsOfDate.First();
            double scale = first.Weights[0];
            BandFeature[] bands = [.. bandsOfDate.SelectMany(band => band.Inputs).OfType<BandFeature>()];
            double bright = (Survey(source, bands, job).Bright * scale) + first.Constant;
            if (bright is > ValueLevels.HighestReflectance or < LowestBrightReflectance)
            {
                throw new InputException(
                    parameter,
                    $"the features need reflectance from 0 to 1, but with their scale of {scale:G3} these values "
                        + $"reach {bright:G3}; give the '{job.NameOf(InputRole.ReflectanceScale)}' and '{job.NameOf(InputRole.ReflectanceOffset)}' that bring them to the units in which the features were defined."
                );
            }
        }
    }

    /// <summary>Warns of an offset that is still in the values, for tools that compare them with spectra from elsewhere or only describe them.</summary>
    public static void WarnOfOffsets(IPixelSource source, BandHints hints, Job job)
    {
        var scale = new ReflectanceScale(source, hints, job);
        foreach (int step in Enumerable.Range(0, source.AllBands.Times.Count))
        {
            scale.WarnOfOffset(new Spectrum(source.AllBands, source.AllBands, step, hints, job));
        }
    }

    /// <summary>The band with the analyst's scale and offset, if there are any.</summary>
    public Feature Scaled(BandFeature band)
    {
        if (band.Band.IsUndated || (hints.Scale is null && hints.Offset is null))
        {
            return band;
        }

        double offset = OffsetAt(band.Band.Step);
        if (hints.Scale is null)
        {
            offset = LevelsAt(band.Band.Step).InTheirUnits(offset);
        }

        return new LinearFeature(band.Name, [band], [hints.Scale ?? 1], offset);
    }

    /// <summary>The band as reflectance from 0 to 1. All bands of a date get the same scale.</summary>
    /// <param name="neededBy">What needs reflectance, for messages.</param>
    public Feature Reflectance(BandFeature band, Spectrum spectrum, string neededBy)
    {
        int step = band.Band.Step;
        if (!scaleOfStep.TryGetValue(step, out double scale))
        {
            var bandsWithRoles = BandRole.All.Select(spectrum.KnownWithRole).OfType<BandFeature>();
            scale = FindScale([band, .. bandsWithRoles], neededBy);
            scaleOfStep[step] = scale;
        }

        if (!reflectanceOfBand.TryGetValue(band.Band, out var reflectance))
        {
            reflectance = new ReflectanceFeature(band, scale, OffsetInReflectance(scale, step));
            reflectanceOfBand[band.Band] = reflectance;
        }

        return reflectance;
    }

    /// <summary>Once for each date. An offset that is still in the values distorts every ratio.</summary>
    public void WarnOfOffset(Spectrum spectrum)
    {
        bool isSettled =
            hints.Offset is not null || spectrum.Bands.All(band => source.HasKnownOffset(band.Feature.Band));
        if (isSettled || !checkedForOffset.Add(spectrum))
        {
            return;
        }

        // Water and shadow are nearly black in one of these.
        BandRole[] darkRoles = [BandRole.Red, BandRole.Nir, BandRole.Swir2];
        BandFeature[] bands = [.. darkRoles.Select(spectrum.KnownWithRole).OfType<BandFeature>()];
        if (bands.Length == 0)
        {
            return;
        }

        var levels = Survey(source, bands, job);
        string scale = job.NameOf(InputRole.ReflectanceScale);
        string offset = job.NameOf(InputRole.ReflectanceOffset);
        if (MayBeSentinel2(spectrum) && levels.HoldSentinelOffset)
        {
            var times = source.AllBands.Times;
            string ofDate = times.Count > 1 ? $" of {times[bands[0].Band.Step].Label}" : "";
            job.Suspect(
                $"The darkest pixels{ofDate} have a reflectance of about 0.1, so Sentinel-2's offset seems to be still in "
                    + $"these values, which distorts every index and spectrum; if so, set '{offset}' to -0.1."
            );
        }
        else if (levels.AreCentredOnZero)
        {
            job.Suspect(
                $"The values run from {levels.Dark:G3} to {levels.Bright:G3}, but reflectance is not negative. "
                    + "If the bands were standardised, or are differences, no index or spectrum of them means anything."
            );
        }
        else if (levels.AreRawLandsat && hints.Scale is null)
        {
            job.Suspect(
                $"No value is much below {levels.Darkest:N0}, as in Landsat's stored numbers, whose offset distorts every "
                    + $"index. For Level 2, set '{scale}' to 0.0000275 and '{offset}' to -0.2; "
                    + "for Level 1, give the product's metadata file."
            );
        }
    }

    private static ValueLevels Survey(IPixelSource source, BandFeature[] bands, Job job) =>
        source.LevelsOf(bands, job.SilentOnOneThread());

    /// <summary>Knows Sentinel-2 by the analyst's word, by the bands' names, or by its band at 842 nm, which no other sensor has.</summary>
    private bool MayBeSentinel2(Spectrum spectrum)
    {
        string[] names = [.. spectrum.Bands.Select(band => band.Feature.Band.Variable)];
        double ownInfrared = Sensor.Msi.BandCalled("B8")!.Wavelength;
        return hints.Sensor == Sensor.Msi
            || SensorMatcher.ByBandNames(names) == Sensor.Msi
            || spectrum.Bands.Any(band => band.Wavelength == ownInfrared);
    }

    /// <summary>Without a scale, the analyst may have given the offset in stored numbers: -1000 for -0.1.</summary>
    private double OffsetInReflectance(double scale, int step)
    {
        double offset = OffsetAt(step);
        return hints.Scale is null && Math.Abs(offset) >= 1 ? offset * scale : offset;
    }

    private ValueLevels LevelsAt(int step)
    {
        if (!levelsOfStep.TryGetValue(step, out var levels))
        {
            levels = Survey(
                source,
                [.. source.AllBands.Features.OfType<BandFeature>().Where(band => band.Band.Step == step)],
                job
            );
            levelsOfStep[step] = levels;
        }

        return levels;
    }

    /// <summary>A series that reaches across 2022 has Sentinel-2's offset on some dates only.</summary>
    private double OffsetAt(int step)
    {
        var times = source.AllBands.Times;
        if (!ValueLevels.IsSentinelOffset(hints.Offset) || !LevelsAt(step).AreTooLowForSentinelOffset)
        {
            return hints.Offset ?? 0;
        }

        bool othersHoldIt = Enumerable.Range(0, times.Count).Any(other => LevelsAt(other).HoldSentinelOffset);
        job.Guess(
            BandWording.TooLowForOffset(
                times.Count > 1 ? times[step].Label : "the image",
                isApplied: !othersHoldIt,
                job
            )
        );
        return othersHoldIt ? 0 : hints.Offset!.Value;
    }

    private double FindScale(BandFeature[] bands, string neededBy)
    {
        double givenScale = hints.Scale ?? 1;
        var levels = Survey(source, bands, job).Times(givenScale);
        if (levels.AreReflectance)
        {
            return givenScale;
        }

        // A date that is all cloud or snow has no dark values, so another date may vouch for it.
        bool otherDateIsStored = scaleOfStep.ContainsValue(ValueLevels.UsualScale);
        bool isStored = levels.AreStoredReflectance || (otherDateIsStored && levels.FitStoredReflectance);
        if (hints.Scale is null && isStored)
        {
            job.Guess(
                "Some indices need reflectance from 0 to 1, and the values look like reflectance × 10,000, so they "
                    + $"were divided by that; if they are something else, give '{job.NameOf(InputRole.ReflectanceScale)}'."
            );
            return ValueLevels.UsualScale;
        }

        throw new InputException(
            InputRole.ReflectanceScale,
            $"{neededBy} needs reflectance from 0 to 1, but the values run from {levels.Dark:G5} to {levels.Bright:G5}; "
                + "give the scale and offset that turn them into reflectance, or the product with its metadata."
        );
    }
}
