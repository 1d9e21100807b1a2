using SidecarRs.Methods.Bands;

namespace SidecarRs.Tools.Inputs.FeatureSets;

/// <summary>Adapts the models and feature sets of format 1 as they are loaded, so that no other code knows of that format.</summary>
internal static class Format1
{
    public const string Description =
        "It was saved in format 1, so its images are read with nothing but their own tags applied, and each file as a date.";

    /// <summary>A file of this format has no field 'reading'. None of the rules was known then.</summary>
    public static BandReading Reading { get; } = new(ReadingRules.None, Given: null);

    public static bool IsThatOf(BandReading reading) => reading.Rules == Reading.Rules;
}
