using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Vectors;

namespace SidecarRs.Geo.Samples;

/// <summary>The stratum that a point was drawn from.</summary>
/// <param name="Share">This is a share of the area that was sampled.</param>
/// <param name="Hectares">This is null without a CRS.</param>
public sealed record DesignStratum(string Code, double Share, double? Hectares);

/// <summary>How design-sample drew a layer's points. It is kept in fields, which survive editing and any change of format.</summary>
/// <param name="Strata">These are stored by the points' ids. There are none if the layer does not say.</param>
/// <param name="MapCodes">By the points' ids, these are their classes on the map that they were drawn on.</param>
public sealed record SampleDesign(Dictionary<long, DesignStratum> Strata, Dictionary<long, long> MapCodes)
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
    ];

    private const string MapClassField = "map_class";
    private const string MapCodeField = "map_code";
    private const string StratumField = "stratum";
    private const string ShareField = "stratum_w";
    private const string HectaresField = "stratum_ha";

    /// <summary>Whether a field holds what the map showed, and not what is on the ground.</summary>
    public static bool RepeatsTheMap(Field field) =>
        field.Name?.ToLowerInvariant() is MapClassField or MapCodeField or StratumField;

    /// <summary>Reads the design. It gives null for samples that design-sample did not draw.</summary>
    public static SampleDesign? Read(SamplePixels samples, Job job)
    {
        if (samples.Kind != SampleKind.Points)
        {
            return null;
        }

        using var layer = FeatureLayer.Open(samples.Source, job.Silent());
        int IndexOf(string name) =>
            Array.FindIndex(layer.Fields, field => field.Equals(name, StringComparison.OrdinalIgnoreCase));

        string[] present = [.. Fields.Skip(2).Where(name => IndexOf(name) >= 0)];
        if (!present.Contains(MapCodeField) && !present.Contains(ShareField))
        {
            return null;
        }

        var design = new SampleDesign([], []);
        foreach (var feature in layer.Read(Array.ConvertAll(present, IndexOf), job.Silent()))
        {
            string Text(string name) => feature.Values.ElementAtOrDefault(Array.IndexOf(present, name)) ?? "";

            if (Number(Text(MapCodeField)) is { } code)
            {
                design.MapCodes[feature.Id] = (long)code;
            }

            if (Number(Text(ShareField)) is > 0 and <= 1 and var share && Text(StratumField).Length > 0)
            {
                design.Strata[feature.Id] = new DesignStratum(Text(StratumField), share, Number(Text(HectaresField)));
            }
        }

        return design.Strata.Count + design.MapCodes.Count > 0 ? design : null;
    }

    private static double? Number(string text) =>
        double.TryParse(text.Replace(',', '.'), out double number) && double.IsFinite(number) ? number : null;
}
