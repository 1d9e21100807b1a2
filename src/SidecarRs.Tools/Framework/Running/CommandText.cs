using System.Text.RegularExpressions;

namespace SidecarRs.Tools.Framework.Running;

internal enum Shell
{
    Posix,
    WindowsCommandPrompt,
}

/// <summary>
/// The command that repeats a run. Defaults are spelled out, so that it outlives a change in them, and values are
/// quoted, so that a pasted name is never run.
/// </summary>
internal static partial class CommandText
{
    public static Shell OwnShell => OperatingSystem.IsWindows() ? Shell.WindowsCommandPrompt : Shell.Posix;

    /// <param name="presentPath">This turns a path into the name under which the client knows it.</param>
    public static string Of(Tool tool, ToolOptions options, Func<string, string> presentPath, Shell shell)
    {
        List<string> words = ["sidecar-rs", tool.Name];
        foreach (var parameter in tool.Schema.Parameters)
        {
            // No result depends on the number of threads.
            string[] values = parameter.Format(options);
            if (values.Length == 0 || parameter.Name == "threads")
            {
                continue;
            }

            words.Add($"--{parameter.Name}");
            words.AddRange(values.Select(value => Quote(presentPath(value), shell)));
        }

        return string.Join(' ', words);
    }

    private static string Quote(string value, Shell shell)
    {
        if (PlainWord().IsMatch(value))
        {
            return value;
        }

        return shell == Shell.Posix ? $"'{value.Replace("'", "'\\''")}'" : QuoteForCommandPrompt(value);
    }

    private static string QuoteForCommandPrompt(string value)
    {
        // A line break would end the command, and the prompt has no way to escape it.
        string oneLine = value.ReplaceLineEndings(" ");

        // The prompt expands %NAME% even within quotes. It leaves %"NAME"% alone, since no variable is called that.
        return string.Join('%', oneLine.Split('%').Select(InDoubleQuotes));
    }

    private static string InDoubleQuotes(string text)
    {
        // A program takes a backslash for an escape only where a quote follows. A doubled quote stands for one.
        string escaped = BackslashesBeforeQuote().Replace(text, "$0$0");
        return $"\"{escaped.Replace("\"", "\"\"")}\"";
    }

    [GeneratedRegex(@"^[A-Za-z0-9_./:+-]+\z")]
    private static partial Regex PlainWord();

    [GeneratedRegex(@"\\+(?=""|\z)")]
    private static partial Regex BackslashesBeforeQuote();
}
