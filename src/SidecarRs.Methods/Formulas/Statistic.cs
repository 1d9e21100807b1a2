namespace SidecarRs.Methods.Formulas;

/// <summary>A way to sum up the values of a pixel over time.</summary>
public enum Statistic
{
    Minimum,
    Maximum,
    Mean,
    Median,
    Amplitude,
    PeakDate,
    SeasonStart,
    SeasonPeak,
    SeasonEnd,
    SeasonLength,
    SeasonAmplitude,
    SeasonCount,
}
