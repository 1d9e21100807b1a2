namespace SidecarRs.Geo.Grids;

/// <summary>
/// Finds the exact share of each pixel that polygons cover. Every edge adds the area to its right, or takes it away, and a
/// running sum along each row then gives the cover. For one thread.
/// </summary>
internal sealed class PolygonCover
{
    // Less than this is left by rounding.
    private const double Least = 1e-7;

    private double[] changes = [];
    private float[] shares = [];
    private Window window;

    /// <summary>Gives a share for each pixel of a window. They are valid until the next call. Where polygons overlap, a pixel counts once.</summary>
    public ReadOnlySpan<float> Of(IEnumerable<PixelPolygon> polygons, Window within)
    {
        window = within;
        int stride = window.Width + 1;
        changes = changes.Length >= stride * window.Height ? changes : new double[stride * window.Height];
        shares = shares.Length >= window.Pixels ? shares : new float[window.Pixels];
        foreach (var (ring, sign) in polygons.SelectMany(polygon => polygon.SignedRings))
        {
            for (int vertex = 0; vertex < ring.Count; vertex++)
            {
                AddEdge(ring[vertex == 0 ? ring.Count - 1 : vertex - 1], ring[vertex], sign);
            }
        }

        for (int row = 0; row < window.Height; row++)
        {
            var line = changes.AsSpan(row * stride, stride);
            double sum = 0;
            for (int column = 0; column < window.Width; column++)
            {
                sum += line[column];

                // One loop of a ring that crosses itself is negative.
                double share = Math.Abs(sum);
                shares[(row * window.Width) + column] = share < Least ? 0 : (float)Math.Min(1, share);
            }

            line.Clear();
        }

        return shares.AsSpan(0, window.Pixels);
    }

    private void AddEdge((double X, double Y) from, (double X, double Y) to, int sign)
    {
        var (upper, lower, direction) = from.Y < to.Y ? (from, to, sign) : (to, from, -sign);
        double top = Math.Max(upper.Y, window.Y);
        double bottom = Math.Min(lower.Y, window.Bottom);
        if (top >= bottom || Math.Min(from.X, to.X) >= window.Right)
        {
            return;
        }

        double slope = (lower.X - upper.X) / (lower.Y - upper.Y);
        for (int row = (int)Math.Floor(top); row < bottom; row++)
        {
            double enters = Math.Max(top, row);
            double leaves = Math.Min(bottom, row + 1);
            double one = upper.X + ((enters - upper.Y) * slope) - window.X;
            double other = upper.X + ((leaves - upper.Y) * slope) - window.X;
            var line = changes.AsSpan((row - window.Y) * (window.Width + 1), window.Width + 1);
            AddWithinRow(line, Math.Min(one, other), Math.Max(one, other), direction * (leaves - enters));
        }
    }

    /// <param name="height">This much of the row's height is crossed between the two places.</param>
    private void AddWithinRow(Span<double> line, double left, double right, double height)
    {
        if (right <= 0 || right - left < Least)
        {
            AddWithinPixel(line, Math.Max(0, left), height);
            return;
        }

        // What lies left of the window counts for all of its columns.
        double heightPerColumn = height / (right - left);
        line[0] += heightPerColumn * Math.Max(0, -left);
        double start = Math.Max(0, left);
        while (start < Math.Min(right, window.Width))
        {
            double end = Math.Min(right, Math.Floor(start) + 1);
            AddWithinPixel(line, (start + end) / 2, heightPerColumn * (end - start));
            start = end;
        }
    }

    private void AddWithinPixel(Span<double> line, double middle, double height)
    {
        if (middle < window.Width)
        {
            int column = (int)middle;
            line[column] += height * (column + 1 - middle);
            line[column + 1] += height * (middle - column);
        }
    }
}
