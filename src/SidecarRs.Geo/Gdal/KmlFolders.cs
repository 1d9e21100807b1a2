using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Gdal;

/// <summary>
/// The placemarks of all folders of a KML file, as one layer. GDAL makes a layer of each folder, and people make a folder
/// for each class, so its name is offered as a field.
/// </summary>
internal sealed class KmlFolders : FeatureLayer
{
    private const string FolderField = "folder";

    private readonly List<(Dictionary<string, string> Values, VectorFeature Feature)> placemarks = [];

    public KmlFolders(Source source, Job job)
    {
        using var first = new VectorFile(source, layerIndex: 0);
        var fields = new List<string>();
        for (int index = 0; index < first.LayerCount; index++)
        {
            using var folder = new VectorFile(source, index);
            fields.AddRange(folder.Fields);
            foreach (var feature in folder.Read([.. Enumerable.Range(0, folder.Fields.Length)], job))
            {
                var values = folder.Fields.Zip(feature.Values).DistinctBy(value => value.First).ToDictionary();
                values.TryAdd(FolderField, folder.LayerName);

                // Each folder counts its placemarks anew.
                placemarks.Add((values, first.LayerCount == 1 ? feature : feature with { Id = placemarks.Count + 1 }));
            }
        }

        Fields = [.. fields.Append(FolderField).Distinct(StringComparer.OrdinalIgnoreCase)];
        if (first.LayerCount > 1)
        {
            job.Assume(
                $"All {first.LayerCount} folders of '{source.Name}' were read; the field '{FolderField}' holds their names."
            );
        }
    }

    public override string[] Fields { get; }

    public override Crs? Crs => Wgs84.Crs;

    public static bool IsKml(Source source) => source.Extension is ".kml" or ".kmz";

    /// <summary>Opens all folders of a KML file as one layer, or else one layer of a vector file.</summary>
    public static FeatureLayer OrOneLayer(Source source, Job job) =>
        IsKml(source) && source.LayerName is null ? new KmlFolders(source, job) : new VectorFile(source);

    public override List<VectorFeature> Read(int[] fields, Job job) =>
        placemarks.ConvertAll(one => new VectorFeature(
            one.Feature.Id,
            ValuesOf(one.Values, Fields.Gather(fields)),
            one.Feature.Shape.Copy()
        ));

    public override void CopyTo(Destination destination, IReadOnlyDictionary<long, Shape?> chosen, Job job)
    {
        var copies = placemarks
            .Where(one => chosen.ContainsKey(one.Feature.Id))
            .Select(one => new NewFeature([], [.. ValuesOf(one.Values, Fields)])
            {
                Shape = chosen[one.Feature.Id] ?? one.Feature.Shape,
            });
        GeoPackageWriter.Write(destination, Crs, Fields, copies);
    }

    public override void Dispose() { }

    private static string[] ValuesOf(Dictionary<string, string> values, string[] fields) =>
        Array.ConvertAll(fields, field => values.GetValueOrDefault(field, ""));
}
