namespace SidecarRs.Tools.Framework.Running;

/// <summary>Passes each different warning and assumption on once, and keeps it for the result and the report.</summary>
internal sealed class WarningRecorder(IJobListener? listener) : IJobListener
{
    public List<string> Warnings { get; } = [];

    public List<string> Assumptions { get; } = [];

    public void Assume(string message)
    {
        lock (Warnings)
        {
            if (Assumptions.Contains(message))
            {
                return;
            }

            Assumptions.Add(message);
            if (!Warnings.Contains(message))
            {
                listener?.Log(message);
            }
        }
    }

    public void Progress(double fraction, string stage) => listener?.Progress(fraction, stage);

    public void Log(string message) => listener?.Log(message);

    public void Warn(string message) => Record(message, isFirst: false);

    public void WarnFirst(string message) => Record(message, isFirst: true);

    private void Record(string message, bool isFirst)
    {
        lock (Warnings)
        {
            if (!Warnings.Contains(message))
            {
                Warnings.Insert(isFirst ? 0 : Warnings.Count, message);
                listener?.Warn(message);
            }
        }
    }
}
