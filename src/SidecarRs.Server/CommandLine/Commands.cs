using System.CommandLine;
using SidecarRs.Geo.Gdal;

namespace SidecarRs.Server.CommandLine;

/// <summary>The command line: 'tools', 'serve', and a command for each tool.</summary>
internal static class Commands
{
    public static int Run(string[] args)
    {
        if (!WillReadFiles(args))
        {
            return Dispatch(args);
        }

        var profile = args[0] == "serve" ? null : StartupProfile.Begin(args);
        GdalLibrary.Preload();
        int status = Dispatch(args);
        profile?.Keep();
        return status;
    }

    private static int Dispatch(string[] args)
    {
        var root = new RootCommand("Remote-sensing tools for QGIS, the command line and any gRPC client.")
        {
            ToolsCommand.Create(),
            ServeCommand.Create(),
        };
        foreach (string name in ToolsToDescribe(args.FirstOrDefault()))
        {
            root.Add(ToolCommand.Create(ToolCatalogue.Describe(name)));
        }

        // A value such as "@field" is text, not a file of further arguments.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = root.Parse(args is [] ? ["--help"] : args, parsing);
        if (parsed.Errors.Count > 0)
        {
            throw Misuse(parsed);
        }

        return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
    }

    private static bool WillReadFiles(string[] args) =>
        args.Length > 1 && args[0] != "tools" && !args.Contains("--help") && !args.Contains("--server");

    // Describing a tool takes reflection, so a run describes its own alone.
    private static IEnumerable<string> ToolsToDescribe(string? command)
    {
        if (command is not null && ToolCatalogue.Names.Contains(command))
        {
            return [command];
        }

        return command == "serve" ? [] : ToolCatalogue.Names;
    }

    private static InputException Misuse(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        string help = command is RootCommand ? "sidecar-rs --help" : $"sidecar-rs {command.Name} --help";
        if (parsed.UnmatchedTokens is [var unknown, ..])
        {
            string expected = command is RootCommand ? "tool" : "parameter";
            return new InputException(unknown, $"this is not a {expected}; see '{help}'.");
        }

        return new InputException("arguments", $"{parsed.Errors[0].Message.TrimEnd('.')}; see '{help}'.");
    }
}
