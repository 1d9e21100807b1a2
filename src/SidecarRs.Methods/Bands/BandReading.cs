namespace SidecarRs.Methods.Bands;

/// <summary>Says how the numbers of a feature set's images were read, as far as other images have to be read alike.</summary>
/// <param name="Given">These are the analyst's scale and offset, if there were any.</param>
public sealed record BandReading(ReadingRules Rules, Scaling? Given)
{
    /// <summary>A reader of an earlier format than this would take the same files for other values, dates or layers.</summary>
    public uint LowestFormat { get; init; } = 1;

    /// <summary>The clouds of a series are masked, and its gaps filled from the dates before and after.</summary>
    public bool FillsGaps { get; init; }

    public static BandReading Usual { get; } = new(ReadingRules.All, Given: null);
}

/// <summary>The rules by which images are read. A saved file keeps the rules that were known when it was saved.</summary>
[Flags]
public enum ReadingRules
{
    None = 0,

    /// <summary>The scale and offset that a product or a file's name implies are applied.</summary>
    ImpliedScaling = 1,

    /// <summary>ENVI's gains for reflectance stand before those for radiance.</summary>
    ReflectanceGains = 2,

    /// <summary>A fill value that the file does not declare counts as missing.</summary>
    UndeclaredFill = 4,

    /// <summary>Bytes that are marked as signed are read so.</summary>
    SignedBytes = 8,

    /// <summary>An alpha band is opaque at 1 or at the highest value of its type, and not at every value from 255 on.</summary>
    AlphaOfAnyType = 16,

    /// <summary>A band without a description takes its name from an ENVI header or a cube's variable.</summary>
    NamesFromMetadata = 32,

    /// <summary>The band files or tiles of one scene are one image, and not one date each.</summary>
    JoinedFiles = 64,

    /// <summary>Dates are found in all the spellings that band names have.</summary>
    AllDateSpellings = 128,

    /// <summary>A file is a date only if something says so. Otherwise it is a layer, or a variable of a date, and has a name.</summary>
    Layers = 256,

    /// <summary>The processing baseline in the name of a Sentinel-2 folder tells of the offset.</summary>
    BaselineInPath = 512,

    All =
        ImpliedScaling
        | ReflectanceGains
        | UndeclaredFill
        | SignedBytes
        | AlphaOfAnyType
        | NamesFromMetadata
        | JoinedFiles
        | AllDateSpellings
        | Layers
        | BaselineInPath,
}
