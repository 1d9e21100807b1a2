using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Detection;

/// <summary>What the training of a detector writes.</summary>
internal sealed record DetectorFiles
{
    [Parameter(
        "Detector",
        "The fused detector, with its features, background and a suggested threshold.",
        Kind = Kind.FileOutput,
        Extensions = [ModelFile.Extension],
        Suggested = true
    )]
    public Destination? Model { get; init; }

    [Parameter("AUC table", "A row for each detector and target, and for each fusion.", Kind = Kind.TableOutput)]
    public Destination? Table { get; init; }

    [Include]
    public DetectionOutputs Outputs { get; init; } = new();

    [Parameter(Common.ReportLabel, Common.ReportHelp, Kind = Kind.FileOutput, Extensions = ["html"], Suggested = true)]
    public Destination? Report { get; init; }

    /// <summary>Any one of the outputs. It is null if none was asked for.</summary>
    public Destination? Any => Report ?? Model ?? Table ?? Outputs.Output ?? Outputs.Detections;
}
