namespace SidecarRs.Geo.Samples;

/// <summary>What stays together when samples are split, since near neighbours would make a test too easy.</summary>
public enum GroupUnit
{
    /// <summary>Nothing does: each row of a table is a group of its own.</summary>
    Row,

    Polygon,

    /// <summary>Polygons of one class that touch, or one that touches none.</summary>
    AdjoiningPolygons,

    /// <summary>A point that was drawn independently of the others.</summary>
    Point,

    /// <summary>Points or pixels of one class that lie near each other.</summary>
    Clump,

    /// <summary>The samples that agree in the group fields.</summary>
    FieldValue,

    /// <summary>The samples in one square of the image's pixels.</summary>
    PixelBlock,

    /// <summary>The samples in one square of the layer's coordinates, where there is no image.</summary>
    MapBlock,
}

/// <summary>How samples are grouped, and how to say so.</summary>
public sealed record SampleGrouping(GroupUnit Unit)
{
    /// <summary>The group fields, for <see cref="GroupUnit.FieldValue"/>.</summary>
    public IReadOnlyList<string> Fields { get; init; } = [];

    /// <summary>The side of a block, in pixels or map units.</summary>
    public double BlockSide { get; init; }

    /// <summary>How the samples are grouped that the unit does not cover, such as points among polygons.</summary>
    public SampleGrouping? Remainder { get; init; }

    /// <summary>Names one group, as a noun for messages: "polygon".</summary>
    public string Noun => Remainder is null ? UnitNoun : $"{UnitNoun} or {Remainder.Noun}";

    private string UnitNoun =>
        Unit switch
        {
            GroupUnit.Row => "row",
            GroupUnit.Polygon => "polygon",
            GroupUnit.AdjoiningPolygons => "patch of adjoining polygons",
            GroupUnit.Point => "point",
            GroupUnit.Clump => "clump of neighbouring samples",
            GroupUnit.FieldValue => $"value of {Phrase.Quoted(Fields)}",
            GroupUnit.PixelBlock => $"block of {BlockSide} × {BlockSide} pixels",
            GroupUnit.MapBlock => $"block of {BlockSide:G4} × {BlockSide:G4} map units",
            _ => throw new InvalidOperationException($"There is no noun for {Unit}."),
        };

    /// <summary>Groups by the samples' group fields if they have any, and otherwise by the given unit.</summary>
    internal static SampleGrouping ByFieldsOr(GroupUnit otherwise, SampleSource samples) =>
        samples.GroupFields.Count == 0 ? new SampleGrouping(otherwise) : ByFields(samples.GroupFields);

    internal static SampleGrouping ByFields(IEnumerable<Field> fields) =>
        new(GroupUnit.FieldValue) { Fields = [.. fields.Select(field => field.Name!)] };
}
