namespace SidecarRs.Methods.Bands;

/// <summary>How the numbers of a feature set's images were read, as far as other images have to be read alike.</summary>
/// <param name="IsFormat1">
/// It was saved in format 1, when nothing but a file's own tags applied, and each file was a date.
/// </param>
/// <param name="Given">The analyst's scale and offset, if there were any.</param>
public sealed record BandReading(bool IsFormat1, Scaling? Given)
{
    /// <summary>A reader of format 1 would take the same files for other values, or for other dates.</summary>
    public bool NeedsFormat2 { get; init; }

    public static BandReading Usual { get; } = new(IsFormat1: false, Given: null);
}
