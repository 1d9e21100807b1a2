using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Samples;

namespace SidecarRs.Tools.Detection;

/// <summary>Names the truth that trains a detector, and the truth that tests it.</summary>
internal sealed record DetectorEvidence
{
    [Parameter(
        "Targets",
        TargetOptions.Help + " Without a name field, each point or polygon is a target.",
        Kind = Kind.VectorOrFile,
        Extensions = ["csv", "xlsx", "sli", "asd", "sig", "sed"]
    )]
    public Source? Targets { get; init; }

    [Include]
    public TargetOptions Spectra { get; init; } = new();

    [Include(Requiring = [nameof(TruthOptions.Truth)])]
    public TruthOptions Truth { get; init; } = new();

    [Parameter(
        "Training area",
        "The search sees only the truth in here, and the rest judges it. By default whole stands of the target, and blocks of the background, are dealt to the two sides.",
        Kind = Kind.VectorOrRaster
    )]
    public Source? TrainingArea { get; init; }

    [Parameter("Test area", "Only the truth in here judges, and the search never sees it.", Kind = Kind.VectorOrRaster)]
    public Source? TestArea { get; init; }

    [Parameter(
        "Validation truth",
        "Other known places, of the same kind as the truth. They judge, and the truth trains.",
        Kind = Kind.VectorOrRaster,
        Advanced = true
    )]
    public Source? Validation { get; init; }

    [Parameter(
        "Class field of the validation truth",
        "If its name differs from that of the truth.",
        Parents = ["validation"],
        Advanced = true
    )]
    public Field? ValidationField { get; init; }

    public Truth? OpenValidation(Grid grid, Job job)
    {
        var field = ValidationField
            ?? (Truth.ClassField is { } same ? same with { Parameter = "validation-field" } : null);
        return Validation is null ? null : new Truth(Validation, field, Truth.Positive, grid, job);
    }
}
