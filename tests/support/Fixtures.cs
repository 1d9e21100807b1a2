using System.Collections.Concurrent;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Tests;

internal sealed class Recorder : IJobListener
{
    public ConcurrentQueue<string> Warnings { get; } = new();

    public Job Job => new(this, 2, TestContext.Current.CancellationToken);

    public void Progress(double fraction, string stage) => Assert.InRange(fraction, 0, 1 + 1e-9);

    public void Log(string message) { }

    public void Warn(string message) => Warnings.Enqueue(message);
}

internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("sidecar-rs-test-").FullName;

    public string this[string name] => Path.Join(Folder, name);

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}

internal static class Fixtures
{
    public static Job Job => new Recorder().Job;

    /// <summary>Synthetic normal clouds with unit deviation, whose centres lie <paramref name="apart"/> out along different axes. Ten samples make a group.</summary>
    public static SampleSet<int> Clouds(int count, int features, int classes, double apart, int seed = 1)
    {
        var random = new SeededRandom(seed);
        int[] labels = [.. Enumerable.Range(0, count).Select(row => row / 10 % classes)];
        return new SampleSet<int>(
            [
                .. Enumerable
                    .Range(0, features)
                    .Select(feature =>
                        Array.ConvertAll(labels, label =>
                            (float)(10 + (label == feature ? apart : 0) + random.NextGaussian())
                        )
                    ),
            ],
            labels,
            [.. Enumerable.Range(0, count).Select(row => row / 10)],
            new ClassVariable([.. Enumerable.Range(0, classes).Select(label => $"class {label}")])
        );
    }
}
