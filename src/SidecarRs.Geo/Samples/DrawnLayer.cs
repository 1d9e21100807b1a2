using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Samples;

/// <summary>A labelled polygon or point that is in no file.</summary>
public sealed class DrawnSample
{
    private DrawnSample(long id, string className, Shape shape)
    {
        Id = id;
        ClassName = className;
        Shape = shape;
    }

    public long Id { get; }

    public string ClassName { get; }

    /// <summary>What it takes to keep, counted in vertices.</summary>
    public int Size => Shape.Parts.Sum(part => part.Count) + ClassName.Length;

    internal Shape Shape { get; }

    /// <summary>Reads a sample. It gives null for a text that is no WKT.</summary>
    public static DrawnSample? Parse(long id, string className, string wkt) =>
        GeometryReader.FromWkt(wkt) is { } shape ? new DrawnSample(id, className, shape) : null;
}

/// <summary>Drawn samples as a layer with the one field <see cref="SampleSource.DrawnField"/>.</summary>
internal sealed class DrawnLayer(IEnumerable<DrawnSample> samples, Crs? crs) : FeatureLayer
{
    public override string[] Fields => [SampleSource.DrawnField];

    public override Crs? Crs => crs;

    public override List<VectorFeature> Read(int[] fields, Job job) =>
        [
            .. samples.Select(sample => new VectorFeature(
                sample.Id,
                Array.ConvertAll(fields, _ => sample.ClassName),
                sample.Shape.Copy()
            )),
        ];

    public override void CopyTo(Destination destination, IReadOnlyDictionary<long, Shape?> chosen, Job job) =>
        throw new NotSupportedException("Drawn samples are saved by the client that drew them.");

    public override void Dispose() { }
}
