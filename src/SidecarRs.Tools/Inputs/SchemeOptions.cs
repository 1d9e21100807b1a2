using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;

namespace SidecarRs.Tools.Inputs;

internal enum SchemeChoice
{
    [Choice("none", "None")]
    None,

    [Choice("worldcover", "ESA WorldCover")]
    WorldCover,

    [Choice("corine-1", "CORINE Land Cover, level 1")]
    Corine1,

    [Choice("corine-2", "CORINE Land Cover, level 2")]
    Corine2,

    [Choice("ipcc", "The IPCC's six land-use categories")]
    Ipcc,
}

/// <summary>The codes, order and colours that classes are to have.</summary>
internal sealed record SchemeOptions
{
    [Parameter(
        "Class scheme",
        "Classes take its codes, order and colours. They are matched by name, or by code if they have no name."
    )]
    public SchemeChoice Scheme { get; init; }

    [Parameter(
        "Own class scheme",
        "A table with a row for each class, and the columns code, class and colour. \"Recode a map\" saves one.",
        Kind = Kind.File,
        Extensions = ["csv", "xlsx", "gpkg"]
    )]
    public Source? SchemeFile { get; init; }

    public ClassScheme? Read(Job job) =>
        (Scheme, SchemeFile) switch
        {
            (SchemeChoice.None, null) => null,
            (SchemeChoice.None, { } file) => SchemeTable.Read(file, job.MessagesOnly()),
            (_, { } file) => throw file.Fault("a known scheme was chosen too; give only one of the two."),
            (SchemeChoice.WorldCover, _) => KnownSchemes.WorldCover,
            (SchemeChoice.Corine1, _) => KnownSchemes.Corine1,
            (SchemeChoice.Corine2, _) => KnownSchemes.Corine2,
            _ => KnownSchemes.Ipcc,
        };
}
