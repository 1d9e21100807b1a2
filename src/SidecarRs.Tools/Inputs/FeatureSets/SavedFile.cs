using Google.Protobuf;
using SidecarRs.Tools.Framework.Running;

namespace SidecarRs.Tools.Inputs.FeatureSets;

/// <summary>Words the ways in which opening a model or a feature set can fail.</summary>
internal static class SavedFile
{
    /// <param name="parse">
    /// Throws <see cref="NotSupportedException"/> for what a later version may have written, and
    /// <see cref="ArgumentException"/> for what no version writes.
    /// </param>
    public static T Read<T>(Source source, string remedy, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (NotSupportedException)
        {
            throw source.Fault(
                $"'{source.Name}' was saved by a newer SidecarRs than this one, {ToolCatalogue.Version}; update SidecarRs."
            );
        }
        catch (Exception failure)
            when (failure is InvalidJsonException or InvalidProtocolBufferException or ArgumentException)
        {
            string damage = failure is ArgumentException ? failure.Message : "it is cut short or garbled";
            throw source.Fault($"'{source.Name}' is damaged ({damage}); copy it again, or {remedy}.");
        }
    }
}
