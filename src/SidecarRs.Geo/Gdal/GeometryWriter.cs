using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

internal static class GeometryWriter
{
    /// <summary>An invalid handle for an empty shape.</summary>
    /// <param name="asCollection">If this is set, even a single part becomes a multipoint or a multipolygon.</param>
    public static GeometryHandle Of(Shape shape, bool asCollection)
    {
        if (shape.IsEmpty)
        {
            return new GeometryHandle();
        }

        if (shape.PartCount == 1 && !asCollection)
        {
            return shape.Points.Count == 1
                ? WithVertices(Native.PointGeometry, shape.Points[0])
                : Polygon(shape.Polygons[0]);
        }

        int type = (shape.Points.Count, shape.Polygons.Count) switch
        {
            (_, 0) => Native.MultiPointGeometry,
            (0, _) => Native.MultiPolygonGeometry,
            _ => Native.GeometryCollection,
        };
        return WithParts(type, shape.Apart().Select(part => Of(part, asCollection: false)));
    }

    /// <summary>The feature then owns the geometry.</summary>
    public static void HandOver(GeometryHandle geometry, FeatureHandle feature)
    {
        _ = Native.OGR_F_SetGeometryDirectly(feature, geometry);
        geometry.SetHandleAsInvalid();
    }

    public static GeometryHandle Polygon(IEnumerable<Vertices> rings) =>
        WithParts(Native.PolygonGeometry, rings.Select(ring => WithVertices(Native.RingGeometry, ring)));

    /// <summary>The whole then owns the parts.</summary>
    private static GeometryHandle WithParts(int type, IEnumerable<GeometryHandle> parts)
    {
        var whole = Native.OGR_G_CreateGeometry(type);
        foreach (var part in parts)
        {
            _ = Native.OGR_G_AddGeometryDirectly(whole, part);
            part.SetHandleAsInvalid();
        }

        return whole;
    }

    private static GeometryHandle WithVertices(int type, Vertices vertices)
    {
        var geometry = Native.OGR_G_CreateGeometry(type);
        Native.OGR_G_SetPoints(
            geometry,
            vertices.Count,
            vertices.X,
            sizeof(double),
            vertices.Y,
            sizeof(double),
            z: 0,
            zStride: 0
        );
        return geometry;
    }
}
