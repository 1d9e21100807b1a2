namespace SidecarRs.Tools.Framework.Running;

/// <summary>Tells the user which parameter to change when a method refuses its input.</summary>
public static class Refusals
{
    public static InputException WithParameter(InputException refusal) =>
        refusal.Role is { } role ? new InputException(ParameterFor(role), refusal.Problem) : refusal;

    internal static string ParameterFor(InputRole role) =>
        role switch
        {
            InputRole.Image => "input",
            InputRole.Mask => "mask",
            InputRole.Samples => "samples",
            InputRole.Table => "table",
            InputRole.Bands => "bands",
            InputRole.Wavelengths => "wavelengths",
            InputRole.Sensor => "sensor",
            InputRole.ReflectanceScale => "scale",
            InputRole.ReflectanceOffset => "offset",
            InputRole.Features => "features",
            InputRole.Indices => "indices",
            InputRole.ComponentCount => "components",
            InputRole.TemporalStatistics => "statistics",
            InputRole.DateDifferences => "differences",
            InputRole.GreyLevelRange => "range",
            InputRole.PairDistance => "distance",
            InputRole.Classifier => "classifier",
            InputRole.KernelScale => "gamma",
            InputRole.DateLimit => "max-dates",
            InputRole.ChangeMethod => "method",
            InputRole.Targets => "targets",
            InputRole.Endmembers => "endmembers",
            InputRole.DetectorJoin => "join",
            _ => throw new ArgumentOutOfRangeException(nameof(role)),
        };
}
