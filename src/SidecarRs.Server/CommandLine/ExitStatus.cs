using SidecarRs.Server.Protocol;

namespace SidecarRs.Server.CommandLine;

internal static class ExitStatus
{
    public const int Success = 0;
    public const int InternalFault = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    /// <summary>Runs a command, and turns its failure into a message and a status.</summary>
    public static int Of(Func<int> command)
    {
        try
        {
            return command();
        }
        catch (InputException refusal)
        {
            Console.Error.WriteLine($"Error: {Phrase.Printable(refusal.Message)}");
            return BadInput;
        }
        catch (OperationCanceledException)
        {
            Console.Error.WriteLine("Interrupted; nothing was written.");
            return Interrupted;
        }
        catch (Exception fault)
        {
            Console.Error.WriteLine($"{Faults.Describe(fault)}{Environment.NewLine}{fault}");
            return InternalFault;
        }
    }
}
