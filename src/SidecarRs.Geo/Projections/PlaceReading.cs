using System.Numerics.Tensors;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Projections;

/// <summary>One way of reading coordinates: in some CRS, as they stand or exchanged.</summary>
/// <param name="Share">This share of the places then lies on the grid.</param>
internal sealed record PlaceReading(Crs? Crs, bool IsExchanged, double Share)
{
    private const int InspectedParts = 500;
    private const double FullCircle = 360;

    /// <summary>Takes the coordinates as they are stated, unless they lie on the grid only in another CRS or when they are exchanged.</summary>
    public static PlaceReading Best(Vertices[] parts, Crs? stated, Grid grid, Source source)
    {
        const double Half = 0.5;
        Vertices[] some = Array.ConvertAll(parts.Spread(InspectedParts), CornersOf);
        var asStated = Try(some, stated, isExchanged: false, grid, source);
        if (!grid.IsGeoreferenced || asStated.Share >= Half)
        {
            return asStated;
        }

        // A projected CRS that a file states, or any CRS that the analyst gave, is believed.
        bool isOpen = stated is not { MetresPerUnit: not null } && source.CrsText is null && grid.Crs is not null;
        Crs?[] systems = isOpen ? [stated ?? grid.Crs, Wgs84.Crs, grid.Crs] : [stated];
        var inOthers = systems.Skip(1).Select(crs => Try(some, crs, isExchanged: false, grid, source));
        var exchanged = systems.Select(crs => Try(some, crs, isExchanged: true, grid, source));

        // Where longitude and latitude are alike, some exchanged places fall on the grid by chance.
        double leastExchanged = asStated.Share > 0 ? 0.9 : Half;
        var better = inOthers
            .Where(other => asStated.Share == 0 && other.Share > 0)
            .Concat(exchanged.Where(other => other.Share >= leastExchanged));
        return better.MaxBy(other => other.Share) ?? asStated;
    }

    /// <summary>Gives the grid's bounds in each CRS that coordinates may be in.</summary>
    public static IEnumerable<(double West, double South, double East, double North)> RangesOf(
        Grid grid,
        Crs? stated,
        Source source
    )
    {
        const int StepsPerSide = 8;
        Crs?[] systems =
            stated is not null ? [stated]
            : grid.Crs is null ? [null]
            : [grid.Crs, Wgs84.Crs];
        foreach (var crs in systems)
        {
            var (x, y) = grid.Outline(StepsPerSide);
            grid.Transform.Apply(x, y);
            using var transform = CrsTransform.IfAnyBetween(grid.Crs, crs, source, out bool exists);
            transform?.Apply(x, y);
            double[] turns =
                !exists ? []
                : crs is { MetresPerUnit: null } ? [0, -FullCircle, FullCircle]
                : [0];
            foreach (double turn in turns)
            {
                yield return (x.Min() + turn, y.Min(), x.Max() + turn, y.Max());
            }
        }
    }

    /// <summary>Rewrites the parts' coordinates as columns and rows of the grid.</summary>
    public void MoveToGrid(Vertices[] parts, Grid grid, Source source, CancellationToken cancellation)
    {
        using var transform = CrsTransform.Between(Crs, grid.Crs, source);
        var toPixels = grid.ToPixels(typicalY: parts.Sum(part => part.Y.Sum()));
        double middle = grid.Transform.Apply(grid.Width / 2.0, grid.Height / 2.0).X;
        bool wraps = grid is { IsGeoreferenced: true, Crs.MetresPerUnit: null, Crs: not null };
        foreach (var part in parts)
        {
            cancellation.ThrowIfCancellationRequested();
            if (IsExchanged)
            {
                Exchange(part);
            }

            transform?.Apply(part.X, part.Y);

            // Longitudes may run from -180 to 180 on one side, and from 0 to 360 on the other.
            double turns =
                wraps && part.Count > 0 ? Math.Round((middle - ((part.X.Min() + part.X.Max()) / 2)) / FullCircle) : 0;
            if (Math.Abs(turns) == 1)
            {
                TensorPrimitives.Add<double>(part.X, turns * FullCircle, part.X);
            }

            toPixels.Apply(part.X, part.Y);
        }
    }

    /// <summary>Says how this reading differs from what the file states.</summary>
    public void Tell(Crs? stated, Grid grid, Source source, Job job)
    {
        if (IsExchanged)
        {
            job.Guess(
                $"The coordinates of '{source.Name}' fit the image only when x and y are exchanged, so they were read that way."
            );
        }

        if (Crs?.Wkt != stated?.Wkt && (stated is not null || Crs?.Wkt != grid.Crs?.Wkt))
        {
            job.Guess(
                $"The coordinates of '{source.Name}' lie on the image only in {Crs?.Name}, so they were taken to be in that CRS."
            );
        }
        else
        {
            CrsTransform.WarnIfAssumed(stated, grid.Crs, source, job);
        }
    }

    private static void Exchange(Vertices part)
    {
        for (int vertex = 0; vertex < part.Count; vertex++)
        {
            (part.X[vertex], part.Y[vertex]) = (part.Y[vertex], part.X[vertex]);
        }
    }

    private static Vertices CornersOf(Vertices part)
    {
        if (part.Count <= 1)
        {
            return part;
        }

        var (west, east, south, north) = (part.X.Min(), part.X.Max(), part.Y.Min(), part.Y.Max());
        return new Vertices([west, east, west, east], [south, south, north, north]);
    }

    private static PlaceReading Try(Vertices[] parts, Crs? crs, bool isExchanged, Grid grid, Source source)
    {
        var reading = new PlaceReading(crs, isExchanged, Share: 0);
        CrsTransform.IfAnyBetween(crs, grid.Crs, source, out bool exists)?.Dispose();
        if (!exists || parts.Length == 0)
        {
            return reading;
        }

        Vertices[] moved = Array.ConvertAll(parts, part => new Vertices([.. part.X], [.. part.Y]));
        reading.MoveToGrid(moved, grid, source, CancellationToken.None);
        bool Touches(Vertices part) =>
            part.Count > 0
            && part.X.Max() >= 0
            && part.X.Min() < grid.Width
            && part.Y.Max() >= 0
            && part.Y.Min() < grid.Height;

        return reading with
        {
            Share = moved.Count(Touches) / (double)parts.Length,
        };
    }
}
