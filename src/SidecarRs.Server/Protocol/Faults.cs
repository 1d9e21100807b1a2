using Grpc.Core;

namespace SidecarRs.Server.Protocol;

internal static class Faults
{
    /// <summary>Words a failure that the input does not explain.</summary>
    public static string Describe(Exception fault)
    {
        if (fault is OutOfMemoryException)
        {
            return "SidecarRs ran out of memory; use fewer samples, features or threads.";
        }

        string cause = $"{fault.GetType().Name}: {fault.Message.TrimEnd('.')}";
        return $"SidecarRs {ToolCatalogue.Build} failed through a fault of its own ({cause}); please report it, with the parameters used.";
    }

    /// <summary>Ends a call with this status.</summary>
    public static RpcException Status(StatusCode code, string message) => new(new Status(code, message));
}
