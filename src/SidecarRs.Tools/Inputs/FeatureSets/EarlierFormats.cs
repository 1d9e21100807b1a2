using SidecarRs.Methods.Bands;

namespace SidecarRs.Tools.Inputs.FeatureSets;

/// <summary>Adapts the models and feature sets of formats 1 and 2 as they are loaded, so that no other code knows of those formats.</summary>
internal static class EarlierFormats
{
    public const string FirstDescription =
        "It was saved in format 1, so its images are read with nothing but their own tags applied, and each file as a date.";

    /// <summary>A file of format 1 has no field 'reading'. None of the rules was known then.</summary>
    public static BandReading FirstReading { get; } = new(ReadingRules.None, Given: null);

    public static BandReading SecondReading { get; } =
        new(ReadingRules.All & ~ReadingRules.Layers & ~ReadingRules.BaselineInPath, Given: null);

    public static bool IsFirst(BandReading reading) => reading.Rules == FirstReading.Rules;
}
