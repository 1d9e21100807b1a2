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
            CrsTransform.WarnIfAssumed(crs, grid.Crs, source, job);
            using var transform = CrsTransform.Between(crs, grid.Crs, source);
            Vertices[] parts = [.. shapes.SelectMany(shape => shape.Parts)];
            var toPixels = grid.ToPixels(typicalY: parts.Sum(part => part.Y.Sum()));
            foreach (var part in parts)
            {
                job.ThrowIfCancelled();
                transform?.Apply(part.X, part.Y);
                toPixels.Apply(part.X, part.Y);
            }
        }
    }
}
