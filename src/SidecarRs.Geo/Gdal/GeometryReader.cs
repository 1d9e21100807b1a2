using System.Runtime.InteropServices;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

internal static class GeometryReader
{
    private const int FewestVerticesOfARing = 3;

    /// <summary>
    /// The points and polygons of any geometry. Curves become straight steps; lines, Z and M are dropped.
    /// </summary>
    public static Shape Read(nint geometry)
    {
        var shape = new Shape(Points: [], Polygons: []);
        if (geometry == 0)
        {
            return shape;
        }

        // A step of 0 asks for GDAL's default.
        using var linear = Native.OGR_G_GetLinearGeometry(geometry, degreesPerStep: 0, options: 0);
        if (!linear.IsInvalid)
        {
            Collect(linear.DangerousGetHandle(), shape);
        }

        return shape;
    }

    /// <summary>Reads a shape. It gives null for a text that is no WKT.</summary>
    public static Shape? FromWkt(string text)
    {
        GdalLibrary.Begin();
        nint start = Marshal.StringToCoTaskMemUTF8(text);

        // GDAL moves the pointer past what it has read.
        nint cursor = start;
        int status = Native.OGR_G_CreateFromWkt(ref cursor, crs: 0, out var geometry);
        Marshal.FreeCoTaskMem(start);
        using (geometry)
        {
            return status == Native.Success ? Read(geometry.DangerousGetHandle()) : null;
        }
    }

    private static void Collect(nint geometry, Shape shape)
    {
        int type = Native.OGR_GT_Flatten(Native.OGR_G_GetGeometryType(geometry));
        if (type == Native.PointGeometry)
        {
            var point = ReadVertices(geometry);
            if (point.Count == 1)
            {
                shape.Points.Add(point);
            }
        }
        else if (type == Native.PolygonGeometry)
        {
            Vertices[] rings = [.. Parts(geometry).Select(ReadVertices)];
            if (rings.Length > 0 && rings[0].Count >= FewestVerticesOfARing)
            {
                shape.Polygons.Add(rings);
            }
        }
        else
        {
            foreach (nint part in Parts(geometry))
            {
                Collect(part, shape);
            }
        }
    }

    /// <summary>The rings of a polygon, or the members of a collection.</summary>
    private static IEnumerable<nint> Parts(nint geometry)
    {
        int count = Native.OGR_G_GetGeometryCount(geometry);
        return Enumerable.Range(0, count).Select(index => Native.OGR_G_GetGeometryRef(geometry, index));
    }

    private static Vertices ReadVertices(nint geometry)
    {
        int count = Native.OGR_G_GetPointCount(geometry);
        var vertices = new Vertices(new double[count], new double[count]);
        if (count > 0)
        {
            _ = Native.OGR_G_GetPoints(
                geometry,
                vertices.X,
                sizeof(double),
                vertices.Y,
                sizeof(double),
                z: 0,
                zStride: 0
            );
        }

        return vertices;
    }
}
