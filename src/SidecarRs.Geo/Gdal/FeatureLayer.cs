using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <param name="Values">These are texts. A null value is empty.</param>
internal sealed record VectorFeature(long Id, string[] Values, Shape Shape);

/// <summary>Points and polygons with fields, from a vector file or a table with coordinates. For one thread.</summary>
internal abstract class FeatureLayer : IDisposable
{
    public abstract string[] Fields { get; }

    public abstract Crs? Crs { get; }

    /// <summary>These fields hold the coordinates, and so neither classes nor measurements.</summary>
    public virtual int[] PlaceFields => [];

    /// <param name="fields">Indices into <see cref="Fields"/>.</param>
    public abstract List<VectorFeature> Read(int[] fields, Job job);

    /// <summary>Reads every feature's value in each of the fields.</summary>
    public string[][] ReadColumns(int[] fields, Job job)
    {
        var features = Read(fields, job.Silent());
        return [.. fields.Select((_, column) => features.Select(feature => feature.Values[column]).ToArray())];
    }

    /// <summary>Writes some of the features, with all their fields, as a new GeoPackage.</summary>
    /// <param name="chosen">By a feature's id, this gives the parts to keep, or null for all of the feature as it is.</param>
    public abstract void CopyTo(Destination destination, IReadOnlyDictionary<long, Shape?> chosen, Job job);

    /// <summary>Writes all features as a new GeoPackage, with further fields. This way keeps their own fields as text.</summary>
    /// <param name="examples">A value of each new field's type.</param>
    /// <param name="valuesOf">This takes a feature's id.</param>
    public virtual void CopyWith(
        Destination destination,
        string[] names,
        object[] examples,
        Func<long, object?[]> valuesOf,
        Job job
    )
    {
        int[] named = [.. Enumerable.Range(0, Fields.Length).Where(field => Fields[field].Length > 0)];
        string[] own = [.. named.Select(field => Fields[field])];
        object[] allExamples = [.. own, .. examples];
        string[] all = [.. own, .. names.Select(name => FieldNames.Unused(name, own))];
        using var writer = GeoPackageWriter.ForAnyShapes(destination, Crs, all, allExamples);
        foreach (var feature in Read(named, job))
        {
            writer.Add(feature.Shape, [.. feature.Values, .. valuesOf(feature.Id)]);
        }

        writer.Complete();
    }

    public abstract void Dispose();

    /// <summary>Reads the CRS that the analyst gave for a source. It gives null if none was given.</summary>
    internal static Crs? GivenCrs(Source source) => source.CrsText is { } text ? ParseCrs(text, source) : null;

    internal static Crs ParseCrs(string text, Source source) =>
        Crs.Parse(text)
        ?? throw new InputException(
            text == source.Places?.Crs ? "samples-crs" : source.Parameter,
            $"'{text}' is not a CRS; give one such as EPSG:32633."
        );
}
