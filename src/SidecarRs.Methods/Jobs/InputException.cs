namespace SidecarRs.Methods.Jobs;

/// <summary>A fault that the user can mend. The problem is one sentence: the cause, then the remedy.</summary>
public sealed class InputException : Exception
{
    /// <param name="parameter">The name under which the user gave the faulty input.</param>
    public InputException(string parameter, string problem)
        : base($"{parameter}: {problem}")
    {
        Problem = problem;
    }

    /// <summary>Makes the refusal of a method, which knows what part an input plays but not what a tool calls it.</summary>
    public InputException(InputRole role, string problem)
        : this(problem)
    {
        Role = role;
    }

    private InputException(string problem)
        : base(problem)
    {
        Problem = problem;
    }

    public string Problem { get; }

    /// <summary>Gives the same fault, with the larger thing in which it was found.</summary>
    public InputException Within(string whole) => Reworded($"in {whole}, {Problem}");

    /// <summary>Gives the same fault, with one more sentence.</summary>
    public InputException Adding(string sentence) => Reworded($"{Problem} {sentence}");

    /// <summary>Set while the parameter's name is still to be added.</summary>
    public InputRole? Role { get; }

    /// <summary>A refusal that another sidecar has worded already, with its parameter.</summary>
    public static InputException Relayed(string message) => new(message);

    private InputException Reworded(string problem) =>
        Role is { } role ? new(role, problem) : new(Message[..^(Problem.Length + 2)], problem);
}
