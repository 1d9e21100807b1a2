namespace SidecarRs.Methods;

/// <summary>A fault that the user can mend. The problem is one sentence: the cause, then the remedy.</summary>
public sealed class InputException(string parameter, string problem) : Exception($"{parameter}: {problem}");
