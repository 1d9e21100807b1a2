using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Vectors;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Samples;

/// <summary>The stratum that a point was drawn from.</summary>
/// <param name="Share">This is a share of the area that was sampled.</param>
/// <param name="Hectares">This is null without a CRS.</param>
public sealed record DesignStratum(string Code, double Share, double? Hectares);

/// <summary>
/// A point of a layer, labelled or not, with what design-sample recorded of it. The record is kept in fields, which survive
/// editing and any change of format.
/// </summary>
/// <param name="Place">This is null for a point outside the grid.</param>
public sealed record LayerPoint(long Id, (int Column, int Row)? Place)
{
    /// <summary>The names have at most ten letters each, as a shapefile needs.</summary>
    public static readonly string[] Fields =
    [
        "reference",
        MapClassField,
        MapCodeField,
        StratumField,
        ShareField,
        HectaresField,
        SizeField,
        "weight_ha",
        OrderField,
    ];

    private const string MapClassField = "map_class";
    private const string MapCodeField = "map_code";
    private const string StratumField = "stratum";
    private const string ShareField = "stratum_w";
    private const string HectaresField = "stratum_ha";
    private const string SizeField = "stratum_n";
    private const string OrderField = "draw_order";

    public DesignStratum? Stratum { get; private init; }

    /// <summary>So many points were drawn in its stratum. Layers of earlier releases do not say.</summary>
    public int? StratumSize { get; private init; }

    /// <summary>Its class on the map that it was drawn on.</summary>
    public long? MapCode { get; private init; }

    /// <summary>Its position in the random order of all points, counted from 1.</summary>
    public long? Order { get; private init; }

    /// <summary>Tells whether a field holds what the map showed, and not what is on the ground.</summary>
    public static bool RepeatsTheMap(Field field) =>
        field.Name?.ToLowerInvariant() is MapClassField or MapCodeField or StratumField;

    /// <summary>Says that test samples are not independent, because their labels come from such a field.</summary>
    public static Independence LabelsAreTheMaps(Field field, Job job) =>
        Independence.Lost(
            Leak.LabelsFromTheMap,
            $"the field '{field.Name}' holds the classes of the map that the points were drawn on",
            "fill in the field 'reference', and choose that",
            job
        );

    internal static bool HasDesignFields(FeatureLayer layer) =>
        NameWords.Has(layer.Fields, MapCodeField) || NameWords.Has(layer.Fields, ShareField);

    /// <summary>
    /// A designed point that stands twice in a layer, as after a merge, is no new evidence. Of its copies, the one with the most
    /// filled fields is kept.
    /// </summary>
    internal static List<VectorFeature> WithoutCopies(
        List<VectorFeature> features,
        FeatureLayer layer,
        Source source,
        Job job
    )
    {
        static (double, double) PlaceOf(VectorFeature point) => point.Shape.Points[0].First;
        static bool IsOnePoint(VectorFeature feature) => feature.Shape is { Points.Count: 1, Polygons.Count: 0 };

        if (!HasDesignFields(layer) || features.Where(IsOnePoint).CountBy(PlaceOf).All(place => place.Value == 1))
        {
            return features;
        }

        var whole = layer.Read([.. Enumerable.Range(0, layer.Fields.Length)], job.Silent()).Where(IsOnePoint);
        var fullestFirst = whole.OrderByDescending(point => point.Values.Count(value => value.Length > 0));
        var copies = fullestFirst
            .GroupBy(PlaceOf)
            .SelectMany(points => points.Skip(1))
            .Select(point => point.Id)
            .ToHashSet();
        job.Warn(
            $"Left out of '{source.Name}': {Phrase.Count(copies.Count, "designed point")} at the very place of another. Each place counts once."
        );
        return features.FindAll(feature => !copies.Contains(feature.Id));
    }

    /// <summary>Reads all points of a layer, in the layer's order.</summary>
    /// <param name="onlyIfDesigned">A layer without the fields of a design then gives no points.</param>
    public static LayerPoint[] Read(Source source, Grid grid, bool onlyIfDesigned, Job job)
    {
        job = job.Silent();
        using var layer = FeatureLayer.Open(source, grid, job);
        int IndexOf(string name) =>
            Array.FindIndex(layer.Fields, field => field.Equals(name, StringComparison.OrdinalIgnoreCase));

        string[] present = [.. Fields.Skip(2).Where(name => IndexOf(name) >= 0)];
        if (onlyIfDesigned && !HasDesignFields(layer))
        {
            return [];
        }

        var features = layer.Read(Array.ConvertAll(present, IndexOf), job).FindAll(one => one.Shape.Points.Count > 0);
        features = WithoutCopies(features, layer, source, job);
        Shape.MoveToGrid(features.ConvertAll(feature => feature.Shape), layer.Crs, grid, source, job);
        return [.. features.Select(feature => Of(feature, present, grid))];
    }

    private static LayerPoint Of(VectorFeature feature, string[] fields, Grid grid)
    {
        string Text(string name) => feature.Values.ElementAtOrDefault(Array.IndexOf(fields, name)) ?? "";
        double? Number(string name) =>
            double.TryParse(Text(name).Replace(',', '.'), out double number) && double.IsFinite(number) ? number : null;

        DesignStratum? stratum = null;
        if (Number(ShareField) is > 0 and <= 1 and var share && Text(StratumField).Length > 0)
        {
            double? hectares = Number(HectaresField) is > 0 and var area ? area : null;
            stratum = new DesignStratum(Text(StratumField), share, hectares);
        }

        var (x, y) = feature.Shape.Points[0].First;
        return new LayerPoint(feature.Id, grid.Bounds.Contains(x, y) ? ((int)x, (int)y) : null)
        {
            Stratum = stratum,
            StratumSize = Number(SizeField) is >= 1 and <= SampleDesign.MostPoints and var size ? (int)size : null,
            MapCode = (long?)Number(MapCodeField),
            Order = (long?)Number(OrderField),
        };
    }
}
