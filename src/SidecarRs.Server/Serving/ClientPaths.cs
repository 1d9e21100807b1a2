using SidecarRs.Geo.Files;
using SidecarRs.Server.Protocol;
using SidecarRs.Server.Storage;
using SidecarRs.V1;

namespace SidecarRs.Server.Serving;

/// <summary>Translates between the names that a client gives its files and paths on the server.</summary>
internal sealed class ClientPaths(ServerSettings settings, Workspace? workspace)
{
    /// <summary>On a shared server, it may read only the shared folders and the workspace.</summary>
    /// <param name="isOutput">This tells whether a parameter is an output.</param>
    public ToolRequest ToRequest(string tool, IEnumerable<Argument> given, Func<string, bool> isOutput)
    {
        var arguments = given
            .SelectMany(argument => argument.Values, (argument, value) => (argument.Name, Value: value))
            .ToLookup(argument => argument.Name, argument => argument.Value);
        var request = new ToolRequest(tool, arguments, (parameter, path) =>
            Resolve(parameter, path, isOutput(parameter))
        );
        if (settings.Shared is not { } shared)
        {
            return request;
        }

        string[] readable = workspace is null ? shared : [.. shared, workspace.Folder];
        return request with { Confinement = new Confinement(readable), MostThreads = Environment.ProcessorCount };
    }

    public string Present(string text) => workspace?.Relative(text) ?? text;

    /// <summary>A refusal names its parameter, and no folder of the server.</summary>
    public T Presenting<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException refusal)
        {
            throw InputException.Relayed(Present(Refusals.WithParameter(refusal).Message));
        }
    }

    private string Resolve(string parameter, string path, bool isOutput)
    {
        // A shared server writes into workspaces alone.
        bool mustBeInWorkspace = settings.Shared is not null && isOutput;

        // A personal server reads URLs and GDAL's other sources, as its user may.
        bool isForGdal = settings.Shared is null && !isOutput && !new Source(parameter, path).IsPlainPath;
        if (isForGdal || (Path.IsPathFullyQualified(path) && !mustBeInWorkspace))
        {
            return path;
        }

        if (workspace is null)
        {
            throw new InputException(
                parameter,
                $"'{path}' needs a workspace; create one, and name its files without a folder."
            );
        }

        return workspace.PathOf(parameter, path);
    }
}
