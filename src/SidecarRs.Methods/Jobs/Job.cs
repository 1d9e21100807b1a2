using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace SidecarRs.Methods.Jobs;

/// <summary>The thread budget, cancellation and listener of a run, or of one part of it.</summary>
public sealed record Job(IJobListener? Listener, int Threads, CancellationToken Cancellation)
{
    /// <summary>Gives the name of the parameter that plays a role. Only a tool knows these names, and methods ask for them.</summary>
    public Func<InputRole, string> NameOf { get; init; } = role => role.ToString();

    private double Start { get; init; }

    private double Share { get; init; } = 1;

    private string Stage { get; init; } = "";

    private bool IsMuted { get; init; }

    private string Prefix { get; init; } = "";

    private IJobListener? MessageListener => IsMuted ? null : Listener;

    /// <summary>Begins a list of weighted steps.</summary>
    public JobPlan Plan() => new(this);

    /// <summary>The same job, with another text beside its progress bar.</summary>
    public Job AtStage(string stage) => Part(0, 1, stage);

    /// <summary>The part that fills the progress bar between two fractions of this job.</summary>
    internal Job Part(double from, double to, string? stage = null)
    {
        var part = this with
        {
            Start = Start + (Share * from),
            Share = Share * (to - from),
            Stage = IsMuted ? Stage : stage ?? Stage,
        };
        part.Report(0);
        return part;
    }

    /// <summary>Gives one of several equal parts.</summary>
    public Job Step(int index, int count, string? stage = null) =>
        Part(index / (double)count, (index + 1.0) / count, stage);

    /// <summary>Gives one of an unknown number of parts. Each fills a share of what is left, so the bar never ends early.</summary>
    /// <param name="usualCount">After this many parts the bar is two thirds full.</param>
    public Job OpenEndedStep(int index, int usualCount)
    {
        double leftAfterOne = 1 - (1.0 / usualCount);
        return Part(1 - Math.Pow(leftAfterOne, index), 1 - Math.Pow(leftAfterOne, index + 1));
    }

    /// <summary>Gives a job for work that was not planned for. It may say things, but leaves the bar where it is.</summary>
    public Job MessagesOnly() => Part(0, 0);

    /// <summary>Gives the same job without progress and messages.</summary>
    public Job Silent() => this with { Listener = null };

    /// <summary>Gives a job for one of many pieces of work that run side by side.</summary>
    public Job SilentOnOneThread() => this with { Listener = null, Threads = 1 };

    /// <summary>Gives a job for reading files. Remote ones are read on more threads than there are cores, since those mostly wait.</summary>
    public Job ForWaiting(bool isRemote) => this with { Threads = Math.Max(Threads, isRemote ? 8 : 1) };

    /// <summary>Shows its progress under the present stage, and says nothing else.</summary>
    public Job ProgressOnly() => this with { IsMuted = true };

    /// <summary>Gives a job whose logs and warnings begin with these words, for when the same work is done on several inputs.</summary>
    public Job Saying(string prefix) => this with { Prefix = prefix };

    public void Report(double fraction)
    {
        ThrowIfCancelled();
        Listener?.Progress(Start + (Share * fraction), Stage);
    }

    public void Log(string message) => MessageListener?.Log(Prefix + message);

    public void Warn(string message) => MessageListener?.Warn(Prefix + message);

    /// <summary>A warning that goes before all others in the result and the report.</summary>
    public void WarnFirst(string message) => MessageListener?.WarnFirst(message);

    /// <summary>What a file or a known product implies. Reports list it.</summary>
    public void Assume(string message) => MessageListener?.Assume(message);

    /// <summary>An assumption that may be wrong and changes the result, and so is a warning too.</summary>
    public void Guess(string message)
    {
        Warn(message);
        Assume(message);
    }

    /// <summary>A sign that the result is wrong. It goes before all other warnings, and reports list it among the assumptions.</summary>
    public void Suspect(string message)
    {
        WarnFirst(Prefix + message);
        Assume(Prefix + message);
    }

    /// <summary>Adds sentences to the paragraph on the method. Outputs that are begun afterwards remember them.</summary>
    public void Describe(string method) => MessageListener?.Describe(method);

    /// <summary>Puts the steps that made an input before the job's own. Those of rasters, layers and feature sets are found without this.</summary>
    public void Inherit(History history) => MessageListener?.Inherit(history);

    /// <summary>Says what the images of a parameter show, for the titles of reports. The first word on a parameter stands.</summary>
    public void Introduce(string parameter, Subject subject) => MessageListener?.Introduce(parameter, subject);

    public void WarnOfEach(IEnumerable<string> messages)
    {
        foreach (string message in messages)
        {
            Warn(message);
        }
    }

    public void ThrowIfCancelled() => Cancellation.ThrowIfCancellationRequested();

    /// <summary>Does independent pieces of work on all threads, with progress.</summary>
    public void Repeat(int count, Action<int> work) => Map(count, index =>
        {
            work(index);
            return true;
        });

    /// <summary>Computes <paramref name="count"/> independent results on all threads, with progress.</summary>
    public T[] Map<T>(int count, Func<int, T> compute)
    {
        var results = new T[count];
        int done = 0;
        void Run(int index)
        {
            ThrowIfCancelled();
            results[index] = compute(index);
            Report(Interlocked.Increment(ref done) / (double)count);
        }

        if (Threads == 1 || count == 1)
        {
            for (int index = 0; index < count; index++)
            {
                Run(index);
            }

            return results;
        }

        try
        {
            // Items differ widely in cost, so threads take them one at a time.
            var items = Partitioner.Create(Enumerable.Range(0, count), EnumerablePartitionerOptions.NoBuffering);
            Parallel.ForEach(items, new ParallelOptions { MaxDegreeOfParallelism = Threads }, Run);
        }
        catch (AggregateException failure)
        {
            ExceptionDispatchInfo.Throw(failure.InnerExceptions[0]);
        }

        return results;
    }
}
