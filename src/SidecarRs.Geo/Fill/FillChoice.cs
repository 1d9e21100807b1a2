namespace SidecarRs.Geo.Fill;

/// <summary>What the analyst says of fill that a file does not declare.</summary>
/// <param name="Value">A stored number that is missing.</param>
/// <param name="IsKept">What looks like fill is data.</param>
public readonly record struct FillChoice(double? Value, bool IsKept);
