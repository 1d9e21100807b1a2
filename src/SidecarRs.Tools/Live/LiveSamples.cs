using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Automatic;
using SidecarRs.Methods.Learning;
using SidecarRs.Tools.Framework.Running;

namespace SidecarRs.Tools.Live;

/// <summary>A session's samples, and what is learnt from them. Each is worked out when it is first needed after a change.</summary>
internal sealed class LiveSamples(LiveImage image, int most)
{
    // The size is counted in vertices, which take 16 bytes each.
    private const long LargestSize = 2_000_000;

    // A picture has a byte for each pixel, and 0 means missing.
    private const int MostClasses = byte.MaxValue;

    private static readonly Source Source = new("samples", "session samples");

    private SortedDictionary<long, DrawnSample> drawn = [];
    private Dictionary<(int Column, int Row), KnownValues> valuesAt = [];
    private (LabelledSamples<int> Samples, string[] Warnings)? extracted;
    private FittedModel<int>? classifier;

    public bool IsEmpty => drawn.Count == 0;

    /// <param name="changes">An empty WKT removes the sample.</param>
    public void Update(IEnumerable<(long Id, string ClassName, string Wkt)> changes)
    {
        var updated = new SortedDictionary<long, DrawnSample>(drawn);
        foreach (var (id, className, wkt) in changes)
        {
            updated.Remove(id);
            if (wkt.Length > 0)
            {
                updated[id] = DrawnSample.Parse(id, className, wkt)
                    ?? throw Source.Fault($"the geometry of sample {id} is no WKT; give one such as POINT (10 20).");
            }
        }

        if (updated.Values.Sum(sample => (long)sample.Size) > LargestSize)
        {
            throw Source.Fault(
                $"the samples have more than {LargestSize:N0} vertices, which is the limit for live work; simplify them, or use fewer."
            );
        }

        drawn = updated;
        extracted = null;
        classifier = null;
    }

    /// <summary>Gives the samples, with what the analyst should know of them.</summary>
    public (LabelledSamples<int> Samples, string[] Warnings) Extract(Job job)
    {
        if (extracted is null)
        {
            var recorder = new WarningRecorder(listener: null);
            var samples = Locate(job with { Listener = recorder });
            extracted = (samples, [.. recorder.Warnings]);
        }

        return extracted.Value;
    }

    public ITrainer<int> CreateTrainer(int seed) => new PreviewTrainer(image.Surveyed, seed);

    public (LabelledSamples<int> Samples, FittedModel<int> Classifier) Learn(Job job)
    {
        var samples = IsEmpty ? null : Extract(job).Samples;
        if (samples is not { Legend.Count: >= 2 })
        {
            throw Source.Fault("a map needs samples of two classes or more on the image; label some.");
        }

        classifier ??= CreateTrainer(Common.DefaultSeed).Train(samples.Set, job).Model;
        return (samples, classifier);
    }

    private LabelledSamples<int> Locate(Job job)
    {
        var source = new SampleSource(Source, new Field("samples", SampleSource.DrawnField))
        {
            Drawn = drawn.Values,
            Most = most,
        };
        var located = SampleLocator.Locate(source, image.Grid, job);
        if (located.Legend.Count > MostClasses)
        {
            throw Source.Fault(
                $"the samples have {located.Legend.Count} classes, and live work allows {MostClasses}; check the class field."
            );
        }

        var places = located.Places;
        float[][] columns = KnownValues.Complete(
            places,
            image.Features.Count,
            place => valuesAt.TryGetValue(place, out var known) ? known : null,
            unknown => image.At(unknown, job)
        );
        valuesAt = places.Index().ToDictionary(one => one.Item, one => new KnownValues(columns, one.Index));
        return ClassSampleReader.FromValues(image.Images.BindOwn(image.Features), located, columns, job);
    }
}
