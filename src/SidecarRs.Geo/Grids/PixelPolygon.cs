namespace SidecarRs.Geo.Grids;

/// <summary>Pixels of one row, from <paramref name="Start"/> up to but without <paramref name="End"/>.</summary>
internal readonly record struct PixelRun(int Row, int Start, int End) : IComparable<PixelRun>
{
    public int Length => End - Start;

    public int CompareTo(PixelRun other) => Row != other.Row ? Row.CompareTo(other.Row) : Start.CompareTo(other.Start);
}

/// <summary>
/// A polygon in columns and rows. The even-odd rule decides what is inside, which also makes sense of rings that
/// cross themselves.
/// </summary>
internal sealed class PixelPolygon(Vertices[] rings)
{
    private readonly double left = rings.SelectMany(ring => ring.X).Min();
    private readonly double right = rings.SelectMany(ring => ring.X).Max();
    private readonly double top = rings.SelectMany(ring => ring.Y).Min();
    private readonly double bottom = rings.SelectMany(ring => ring.Y).Max();

    /// <summary>The area inside the outer ring and outside the holes, in pixels.</summary>
    public double Area => Math.Abs(AreaOf(rings[0])) - rings.Skip(1).Sum(hole => Math.Abs(AreaOf(hole)));

    public Vertices[] Rings => rings;

    /// <summary>The sign makes the outer ring add its area and each hole take its own away, whichever way they were drawn.</summary>
    public (Vertices Ring, int Sign)[] SignedRings =>
        field ??= [.. rings.Select((ring, index) => (ring, AreaOf(ring) < 0 == (index == 0) ? 1 : -1))];

    /// <summary>Gives the part of a window that the polygon may touch. It is empty if a vertex could not be transformed.</summary>
    public Window BoundsIn(Window window)
    {
        if (!double.IsFinite(left + right + top + bottom))
        {
            return default;
        }

        int Column(double x) => (int)Math.Clamp(x, window.X, window.Right);
        int Row(double y) => (int)Math.Clamp(y, window.Y, window.Bottom);

        var (first, upper) = (Column(Math.Floor(left)), Row(Math.Floor(top)));
        return new Window(first, upper, Column(Math.Ceiling(right)) - first, Row(Math.Ceiling(bottom)) - upper);
    }

    /// <summary>
    /// The pixels of the window whose centres are inside. A centre on an edge that two polygons share goes to exactly
    /// one of them.
    /// </summary>
    public IEnumerable<PixelRun> Runs(Window window)
    {
        // This is also false for NaN, which marks a vertex that could not be transformed.
        bool overlaps = left < window.Right && right > window.X && top < window.Bottom && bottom > window.Y;
        if (!overlaps)
        {
            yield break;
        }

        // Along a row, the crossings lead into and out of the polygon in turn.
        var crossings = CrossingsOfRows(window);
        for (int i = 0; i + 1 < crossings.Count; i += 2)
        {
            int start = FirstCentreFrom(crossings[i].X, window.X, window.Right);
            int end = FirstCentreFrom(crossings[i + 1].X, window.X, window.Right);
            if (end > start)
            {
                yield return new PixelRun(crossings[i].Row, start, end);
            }
        }
    }

    /// <summary>The middle of the widest stretch across the polygon at half its height.</summary>
    public (double X, double Y) InteriorPoint()
    {
        double y = (top + bottom) / 2;
        var crossed = Edges().Where(edge => edge.Upper.Y <= y && y < edge.Lower.Y);
        var stretches = crossed.Select(edge => edge.XAt(y)).Order().Chunk(2);
        double[]? widest = stretches.MaxBy(ends => ends[^1] - ends[0]);

        // A polygon without height has no stretch.
        double x = widest?.Average() ?? ((left + right) / 2);
        return (x, y);
    }

    /// <summary>This is the shoelace formula. Its sign says which way the ring runs.</summary>
    private static double AreaOf(Vertices ring)
    {
        double twice = 0;
        for (int i = 0; i < ring.Count; i++)
        {
            var next = ring[(i + 1) % ring.Count];
            twice += (ring.X[i] * next.Y) - (next.X * ring.Y[i]);
        }

        return twice / 2;
    }

    /// <summary>The first column or row whose centre is at or beyond a place, kept between two limits.</summary>
    private static int FirstCentreFrom(double place, int lowest, int highest) =>
        (int)Math.Clamp(Math.Ceiling(place - 0.5), lowest, highest);

    /// <summary>Finds where the edges cross the lines through the centres of the window's rows. They are sorted by row, then by x.</summary>
    private List<(int Row, double X)> CrossingsOfRows(Window window)
    {
        var crossings = new List<(int Row, double X)>();
        foreach (var edge in Edges())
        {
            int firstRow = FirstCentreFrom(edge.Upper.Y, window.Y, window.Bottom);
            int endRow = FirstCentreFrom(edge.Lower.Y, window.Y, window.Bottom);
            for (int row = firstRow; row < endRow; row++)
            {
                crossings.Add((row, edge.XAt(row + 0.5)));
            }
        }

        crossings.Sort();
        return crossings;
    }

    private IEnumerable<Edge> Edges()
    {
        foreach (var ring in rings)
        {
            for (int i = 0; i < ring.Count; i++)
            {
                var previous = ring[i == 0 ? ring.Count - 1 : i - 1];
                var current = ring[i];
                yield return previous.Y < current.Y ? new Edge(previous, current) : new Edge(current, previous);
            }
        }
    }

    /// <summary>An edge always runs from its upper end, so that two polygons that share it compute the same crossings.</summary>
    private readonly record struct Edge((double X, double Y) Upper, (double X, double Y) Lower)
    {
        public double XAt(double y) => Upper.X + ((y - Upper.Y) / (Lower.Y - Upper.Y) * (Lower.X - Upper.X));
    }
}
