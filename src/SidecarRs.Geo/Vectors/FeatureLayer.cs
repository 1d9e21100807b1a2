using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Tables;

namespace SidecarRs.Geo.Vectors;

/// <param name="Values">As text; empty where a value is null.</param>
internal sealed record VectorFeature(long Id, string[] Values, Shape Shape);

/// <summary>Points and polygons with fields, from a vector file or a table with coordinates. For one thread.</summary>
internal abstract class FeatureLayer : IDisposable
{
    public abstract string[] Fields { get; }

    public abstract Crs? Crs { get; }

    public static FeatureLayer Open(Source source, Job job) =>
        Table.IsTableFile(source) ? new TableLayer(Table.Read(source, job), job) : VectorFile.OpenWhole(source, job);

    /// <param name="fields">Indices into <see cref="Fields"/>.</param>
    public abstract List<VectorFeature> Read(int[] fields, Job job);

    /// <summary>For each of the fields, every feature's value.</summary>
    public string[][] ReadColumns(int[] fields, Job job)
    {
        var features = Read(fields, job.Silent());
        return [.. fields.Select((_, column) => features.Select(feature => feature.Values[column]).ToArray())];
    }

    /// <summary>Writes some of the features, with all their fields, as a new GeoPackage.</summary>
    /// <param name="chosen">By id: the parts to keep, or null for all of the feature as it is.</param>
    public abstract void CopyTo(Destination destination, IReadOnlyDictionary<long, Shape?> chosen, Job job);

    public abstract void Dispose();
}
