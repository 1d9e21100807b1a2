namespace SidecarRs.Methods.Bands;

/// <summary>How messages speak of a band.</summary>
public static class BandWording
{
    /// <summary>'B4' (665 nm). A name with brackets usually has its wavelength in them already.</summary>
    public static string Describe(string name, double? wavelength) =>
        wavelength is null || name.Contains('(') ? $"'{name}'" : $"'{name}' ({wavelength:0.#} nm)";

    /// <param name="what">This names an image or a date.</param>
    public static string TooLowForOffset(string what, bool isApplied, Job job)
    {
        string outcome = isApplied
            ? "makes many of them negative; check that it is needed"
            : "was applied to the other dates only";
        return $"The values of {what} are too low to hold Sentinel-2's offset, so '{job.NameOf(InputRole.ReflectanceOffset)}' {outcome}.";
    }

    public static string List(IEnumerable<Band> bands) => Phrase.List(bands.Select(Describe));

    public static string Describe(Band band) => Describe(band.Label, band.Wavelength);
}
