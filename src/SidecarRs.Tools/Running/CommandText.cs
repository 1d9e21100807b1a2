using System.Text.RegularExpressions;

namespace SidecarRs.Tools.Running;

/// <summary>The command that repeats a run. Defaults are spelled out, so that it outlives a change in them.</summary>
internal static partial class CommandText
{
    /// <param name="presentPath">From a path to the name under which the client knows it.</param>
    public static string Of(Tool tool, ToolOptions options, Func<string, string> presentPath) => string.Join(' ', tool.Schema.Parameters
        .Select(parameter => (parameter.Name, Values: parameter.Format(options))).Where(setting => setting.Values.Length > 0 && setting.Name != "threads")
        .SelectMany(setting => setting.Values.Select(presentPath).Select(Quote).Prepend($"--{setting.Name}")).Prepend($"sidecar-rs {tool.Name}"));

    // For a POSIX shell, so that a pasted name is never run.
    private static string Quote(string value) => Plain().IsMatch(value) ? value : $"'{value.Replace("'", "'\\''")}'";

    [GeneratedRegex(@"^[A-Za-z0-9_./:+-]+\z")]
    private static partial Regex Plain();
}
