using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Projections;

/// <summary>Brings shapes from their own CRS onto a grid.</summary>
internal static class ShapeProjection
{
    extension(Shape)
    {
        /// <summary>Rewrites the shapes' coordinates as columns and rows of the grid.</summary>
        public static void MoveToGrid(IReadOnlyList<Shape> shapes, Crs? crs, Grid grid, Source source, Job job)
        {
            Vertices[] parts = [.. shapes.SelectMany(shape => shape.Parts)];
            crs ??= source.Places?.Crs is { } hinted ? FeatureLayer.ParseCrs(hinted, source) : null;
            var reading = PlaceReading.Best(parts, crs, grid, source);
            reading.Tell(crs, grid, source, job);
            WarnOfDegreesAsPixels(parts, crs, grid, source, job);
            if (reading is { Share: > 0, Crs: { } own } && own.Wkt != grid.Crs?.Wkt)
            {
                DivideLongEdges(shapes, own);
                parts = [.. shapes.SelectMany(shape => shape.Parts)];
            }

            reading.MoveToGrid(parts, grid, source, job.Cancellation);
        }
    }

    /// <summary>An edge that is straight in one CRS, such as a border along a parallel, is curved in another.</summary>
    private static void DivideLongEdges(IReadOnlyList<Shape> shapes, Crs crs)
    {
        const double LongestMetres = 5000;
        const double LongestDegrees = 0.05;

        double longest = LongestMetres / crs.MetresPerUnit ?? LongestDegrees;
        foreach (var rings in shapes.SelectMany(shape => shape.Polygons))
        {
            for (int ring = 0; ring < rings.Length; ring++)
            {
                rings[ring] = rings[ring].WithEdgesUpTo(longest);
            }
        }
    }

    /// <summary>QGIS gives a new layer the CRS of its project, so polygons that were drawn on the pixels claim degrees too.</summary>
    private static void WarnOfDegreesAsPixels(Vertices[] parts, Crs? crs, Grid grid, Source source, Job job)
    {
        bool MayBeDegrees(Vertices part) => part.X.All(x => Math.Abs(x) <= 180) && part.Y.All(y => Math.Abs(y) <= 90);
        if (!grid.IsGeoreferenced && crs is { MetresPerUnit: null } && parts.All(MayBeDegrees))
        {
            job.Suspect(
                $"The image has no place on the map, so the coordinates of '{source.Name}' were taken as its columns and rows. "
                    + "If they are longitudes and latitudes, the result means nothing; georeference the image first."
            );
        }
    }
}
