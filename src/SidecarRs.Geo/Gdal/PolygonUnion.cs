using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

internal static class PolygonUnion
{
    /// <summary>Dissolves a shape's polygons, so that ground which they share is there once. Those that GEOS cannot take stay as they are.</summary>
    public static Shape Of(Shape shape)
    {
        GdalLibrary.Begin();
        var byValidity = shape.Polygons.ToLookup(IsValid);
        using var valid = GeometryWriter.Of(new Shape([], [.. byValidity[true]]), asCollection: true);
        if (valid.IsInvalid)
        {
            return shape;
        }

        using var union = Native.OGR_G_UnionCascaded(valid);
        return union.IsInvalid
            ? shape
            : new Shape([], [.. GeometryReader.Read(union.DangerousGetHandle()).Polygons, .. byValidity[false]]);
    }

    private static bool IsValid(Vertices[] rings)
    {
        using var polygon = GeometryWriter.Polygon(rings);
        return Native.OGR_G_IsValid(polygon) != 0;
    }
}
