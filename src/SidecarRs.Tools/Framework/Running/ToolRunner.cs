using SidecarRs.Geo.Gdal;

namespace SidecarRs.Tools.Framework.Running;

/// <summary>The one way in, for the command line and the server alike.</summary>
public static class ToolRunner
{
    /// <summary>Either every output is in place afterwards, or none is.</summary>
    /// <param name="presentPath">This turns an output's path into the name under which the client knows it.</param>
    public static ToolOutcome Run(
        ToolRequest request,
        IJobListener listener,
        Func<string, string> presentPath,
        CancellationToken cancellation
    )
    {
        DecodedBlocks.Forget();
        try
        {
            return new ToolRun(request, listener, presentPath).Complete(cancellation);
        }
        catch (InputException refusal) when (refusal.Role is not null)
        {
            throw Refusals.WithParameter(refusal);
        }
        finally
        {
            DecodedBlocks.Forget();
        }
    }
}
