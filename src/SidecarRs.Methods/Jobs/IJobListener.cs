namespace SidecarRs.Methods.Jobs;

/// <summary>Receives what a job has to say, from any thread.</summary>
public interface IJobListener
{
    void Progress(double fraction, string stage);

    void Log(string message);

    void Warn(string message);

    /// <summary>A warning that must be read before any figure.</summary>
    void WarnFirst(string message) => Warn(message);

    /// <summary>Something that was taken to hold for an input. It may be said more than once.</summary>
    void Assume(string message) => Log(message);

    /// <summary>Says in sentences for a paper what the job does.</summary>
    void Describe(string method) { }

    /// <summary>Gives the steps that made an input.</summary>
    void Inherit(History history) { }

    /// <summary>Says what the images of a parameter show.</summary>
    void Introduce(string parameter, Subject subject) { }
}
