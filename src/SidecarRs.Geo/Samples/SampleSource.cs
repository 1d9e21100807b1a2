using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Samples;

/// <summary>
/// A file of samples, and how to read it. It holds polygons or points, a raster of class codes or values, or a table.
/// </summary>
public sealed record SampleSource(Source Source, Field TargetField)
{
    /// <summary>The class field of <see cref="Drawn"/>.</summary>
    public const string DrawnField = "class";

    /// <summary>Samples that were drawn in the image's CRS. If they are given, the source only names them.</summary>
    public IEnumerable<DrawnSample>? Drawn { get; init; }

    /// <summary>Without a class field, all samples are of one class.</summary>
    public bool MayLackClass { get; init; }

    /// <summary>Merges some classes, and gives them their colours and their scheme.</summary>
    /// <returns>The new legend, and each old label's new one.</returns>
    internal (Legend Legend, int[] NewLabels) Arrange(Legend legend, Job job)
    {
        var (merged, mergedLabels) = ClassMerger.Apply(legend, Merges, IsReference);
        var (final, finalLabels) = ClassScheme.Apply(ReadScheme(job), GivenColours.ApplyTo(merged, Source), job);
        return (final, finalLabels.Gather(mergedLabels));
    }

    /// <summary>Gives names to numeric classes.</summary>
    public Field? NameField { get; init; }

    /// <summary>Samples that agree in all of these stay together.</summary>
    public IReadOnlyList<Field> GroupFields { get; init; } = [];

    /// <summary>Rules such as "wheat + barley".</summary>
    public IReadOnlyList<string> Merges { get; init; } = [];

    /// <summary>Gives the scheme whose codes and colours the classes take after they are merged, if there is one.</summary>
    public Func<Job, ClassScheme?> ReadScheme { get; init; } = _ => null;

    /// <summary>Samples beyond this number are thinned at random; null keeps all.</summary>
    public int? Most { get; init; }

    /// <summary>The side of a spatial block in pixels; chosen from the samples' spread where null.</summary>
    public int? BlockSize { get; init; }

    /// <summary>
    /// The samples check a map rather than train it. Every point then counts, even beside another in one
    /// pixel: dropping those that disagree would remove just the errors.
    /// </summary>
    public bool IsReference { get; init; }

    /// <summary>The classes of the map or model that the samples are to test, if they are to test one.</summary>
    public Legend? MapLegend { get; init; }

    /// <summary>The samples are to test these maps. A field that repeats one of them is not the truth.</summary>
    public IReadOnlyList<ClassMap> Maps { get; init; } = [];

    /// <summary>The dates of the images. Of several visits to one place, the nearest to these counts.</summary>
    public IReadOnlyList<DateTime> ImageDates { get; init; } = [];

    /// <summary>If it is set, only the features with these ids are samples. The others still give the legend its classes.</summary>
    public IReadOnlySet<long>? OnlyFeatures { get; init; }

    /// <summary>A plot's pixels are averaged into one sample. Otherwise each is a sample with the plot's value.</summary>
    public bool AveragesPlots { get; init; }

    /// <summary>Says whether fill values in a table, or among measurements, count as missing.</summary>
    public FillChoice Fill { get; init; }

    internal bool Takes(long feature) => OnlyFeatures?.Contains(feature) != false;

    internal SampleSource On(BoundFeatures features) =>
        this with
        {
            ImageDates = [.. features.Images.AllBands.Times.Select(time => time.Date).OfType<DateTime>()],
        };
}
