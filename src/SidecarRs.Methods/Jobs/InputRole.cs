namespace SidecarRs.Methods.Jobs;

/// <summary>The part that an input plays in a method. The tools translate it into a parameter's name.</summary>
public enum InputRole
{
    Image,
    Mask,
    Samples,
    Table,
    Bands,
    Wavelengths,
    Sensor,
    ReflectanceScale,
    ReflectanceOffset,
    Features,
    Indices,
    ComponentCount,
    TemporalStatistics,
    DateDifferences,
    GreyLevelRange,
    PairDistance,
    Classifier,
    KernelScale,
    DateLimit,
    ChangeMethod,
    Targets,
    Endmembers,
    DetectorJoin,
}
