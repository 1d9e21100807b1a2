namespace SidecarRs.Geo.Grids;

internal sealed record Vertices(double[] X, double[] Y)
{
    public int Count => X.Length;

    public (double X, double Y) First => this[0];

    public (double X, double Y) this[int index] => (X[index], Y[index]);

    /// <summary>Adds vertices along the longer edges.</summary>
    public Vertices WithEdgesUpTo(double longest)
    {
        const int MostSteps = 1000;

        var (x, y) = (new List<double>(Count), new List<double>(Count));
        for (int from = 0; from < Count; from++)
        {
            int to = Math.Min(from + 1, Count - 1);
            var (across, up) = (X[to] - X[from], Y[to] - Y[from]);
            double steps = Math.Min(MostSteps, Math.Ceiling(double.Hypot(across, up) / longest));
            x.Add(X[from]);
            y.Add(Y[from]);
            for (int step = 1; step < steps; step++)
            {
                x.Add(X[from] + (across * step / steps));
                y.Add(Y[from] + (up * step / steps));
            }
        }

        return x.Count == Count ? this : new Vertices([.. x], [.. y]);
    }
}

/// <param name="Points">These have one vertex each.</param>
/// <param name="Polygons">Each an outer ring followed by its holes.</param>
internal sealed record Shape(List<Vertices> Points, List<Vertices[]> Polygons)
{
    public bool IsEmpty => Points.Count == 0 && Polygons.Count == 0;

    public IEnumerable<Vertices> Parts => Points.Concat(Polygons.SelectMany(rings => rings));

    public int PartCount => Points.Count + Polygons.Count;

    /// <summary>A shape for each point and each polygon.</summary>
    public IEnumerable<Shape> Apart() =>
        Points.Select(point => new Shape([point], [])).Concat(Polygons.Select(rings => new Shape([], [rings])));

    /// <summary>Moving a shape to a grid rewrites its coordinates.</summary>
    public Shape Copy()
    {
        static Vertices CopyOf(Vertices part) => new([.. part.X], [.. part.Y]);
        return new Shape(Points.ConvertAll(CopyOf), Polygons.ConvertAll(rings => Array.ConvertAll(rings, CopyOf)));
    }

    public static Shape Together(IEnumerable<Shape> shapes) =>
        new([.. shapes.SelectMany(shape => shape.Points)], [.. shapes.SelectMany(shape => shape.Polygons)]);

    /// <summary>Gives the polygons of a shape that has been moved to a grid.</summary>
    public IEnumerable<PixelPolygon> PixelPolygons() => Polygons.Select(rings => new PixelPolygon(rings));
}
