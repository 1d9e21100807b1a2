using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Inputs;

/// <summary>The analyst's scale and offset, or those that a saved feature set remembers. They are never applied twice.</summary>
internal static class GivenScaling
{
    // A scale below this is meant for stored numbers, and would leave nothing of reflectance.
    private const double LargestForStoredNumbers = 0.01;

    public static bool IsForStoredNumbers(Scaling scaling) => scaling.Scale < LargestForStoredNumbers;

    /// <returns>What is to be applied after the image's own scaling; null for nothing.</returns>
    public static Scaling? For(InputImage image, ImageReading reading, Job job)
    {
        if (!reading.HasGivenScaling)
        {
            return Remembered(image, reading.Saved.Given, job);
        }

        var given = new Scaling(reading.Hints!.Scale ?? 1, reading.Hints.Offset ?? 0);
        bool isInRecipes = given == reading.Features?.ScalingInRecipes();
        if (isInRecipes || IsAppliedAlready(image, given, job))
        {
            string where = isInRecipes ? "the features apply them" : $"the values of '{image.Source.Name}' have them";
            job.Guess($"'scale' and 'offset' were not applied, since {where} already.");
            return null;
        }

        if (reading.Hints.Scale is null)
        {
            given = given with { Offset = image.Sample.LevelsOf(image.Bands, job).InTheirUnits(given.Offset) };
        }

        return given;
    }

    /// <summary>A series that reaches across 2022 has Sentinel-2's offset on some dates only.</summary>
    /// <param name="all">The images of the series, before anything was given to them.</param>
    public static Scaling WithoutAbsentOffset(Scaling given, InputImage image, IEnumerable<InputImage> all, Job job)
    {
        ValueLevels LevelsOf(InputImage one) => one.Sample.LevelsOf(one.Bands, job);

        if (!ValueLevels.IsSentinelOffset(given.Offset) || !LevelsOf(image).AreTooLowForSentinelOffset)
        {
            return given;
        }

        bool othersHoldIt = all.Any(other => LevelsOf(other).HoldSentinelOffset);
        job.Guess(BandWording.TooLowForOffset($"'{image.Source.Name}'", isApplied: !othersHoldIt, job));
        return othersHoldIt ? given with { Offset = 0 } : given;
    }

    public static InputImage Apply(InputImage image, Scaling given) =>
        image.WithBands(band =>
            band.WithScaling(
                band.ToValues.Then(given),
                Basis.Given,
                tellsOffset: band.HasKnownOffset || given.Offset != 0
            )
        );

    private static Scaling? Remembered(InputImage image, Scaling? saved, Job job)
    {
        if (saved is null || saved == Scaling.None)
        {
            return saved;
        }

        bool tellsItself = image.IsProduct || image.Bands.Any(band => band.Scaling?.Basis == Basis.Implied);
        if (tellsItself || IsAppliedAlready(image, saved, job))
        {
            return null;
        }

        job.Guess(
            $"The values of '{image.Source.Name}' were taken {saved}, as in training; if it has other units, give 'scale' and 'offset'."
        );
        return saved;
    }

    private static bool IsAppliedAlready(InputImage image, Scaling given, Job job)
    {
        var own = image.Bands[0].ToValues;
        bool repeatsTheOffset = given.Scale == 1 && own.Offset != 0 && Math.Abs((own.Offset / given.Offset) - 1) < 1e-6;
        if (repeatsTheOffset || !IsForStoredNumbers(given))
        {
            return repeatsTheOffset;
        }

        return IsForStoredNumbers(own)
            || image.Sample.LevelsOf(image.Bands, job).Bright <= ValueLevels.HighestReflectance;
    }
}
