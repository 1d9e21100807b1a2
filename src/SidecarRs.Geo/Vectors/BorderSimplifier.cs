using Corner = (int Column, int Row);

namespace SidecarRs.Geo.Vectors;

/// <summary>
/// Simplifies the borders between a map's polygons by Douglas and Peucker's method, without gaps or overlaps. A border runs from one
/// node to the next, and both its polygons get the same line. A short cut is taken only if it sweeps over no other corner.
/// </summary>
/// <param name="tolerance">No border moves by more than so many pixels.</param>
internal sealed class BorderSimplifier(int height, double tolerance)
{
    // These are all corners at which a border turns or meets another.
    private readonly CornerIndex corners = new(height);

    /// <summary>Three or more borders meet at these corners. The map's own four corners count too.</summary>
    public CornerIndex Nodes { get; } = new(height);

    /// <summary>Notes the corners on the line between two rows of labels. Beyond the map a row is empty.</summary>
    public void AddLine(int line, ReadOnlySpan<int> above, ReadOnlySpan<int> below)
    {
        const int Outside = int.MinValue;
        static int At(ReadOnlySpan<int> row, int column) => (uint)column < (uint)row.Length ? row[column] : Outside;

        int width = Math.Max(above.Length, below.Length);
        var (nodes, turns) = (new List<int>(), new List<int>());
        for (int column = 0; column <= width; column++)
        {
            bool up = At(above, column - 1) != At(above, column);
            bool down = At(below, column - 1) != At(below, column);
            if (!up && !down)
            {
                continue;
            }

            bool left = At(above, column - 1) != At(below, column - 1);
            bool right = At(above, column) != At(below, column);
            bool isOfMap = (above.IsEmpty || below.IsEmpty) && (column == 0 || column == width);
            if (isOfMap || (up && down && (left || right)) || (left && right))
            {
                nodes.Add(column);
            }

            if (left || right)
            {
                turns.Add(column);
            }
        }

        Nodes.Set(line, [.. nodes]);
        corners.Set(line, [.. turns]);
    }

    /// <summary>All lines that the ring touches must have been added. Any thread may call it.</summary>
    public List<Corner> Simplify(List<Corner> ring)
    {
        int[] ends = [.. Enumerable.Range(0, ring.Count).Where(index => Nodes.Contains(ring[index]))];
        ends = ends.Length > 0 ? ends : [ring.IndexOf(ring.Min())];
        var simple = new List<Corner>();
        foreach (var (index, start) in ends.Index())
        {
            int end = index + 1 < ends.Length ? ends[index + 1] : ends[0] + ring.Count;
            Corner[] border = [.. Enumerable.Range(start, end - start + 1).Select(corner => ring[corner % ring.Count])];
            simple.AddRange(SimplifyBorder(border)[..^1]);
        }

        return simple;
    }

    private Corner[] SimplifyBorder(Corner[] border)
    {
        // The two polygons run along it in opposite directions.
        if ((border[0], border[1]).CompareTo((border[^1], border[^2])) > 0)
        {
            Array.Reverse(border);
            return [.. SimplifyBorder(border).Reverse()];
        }

        // A border keeps one bend, or it could fall on another between the same nodes. A loop keeps one more on each side.
        bool[] isKept = new bool[border.Length];
        isKept[0] = isKept[^1] = true;
        var open = new Stack<(int First, int Last, int MustSplit)>([
            (0, border.Length - 1, border[0] == border[^1] ? 2 : 1),
        ]);
        while (open.TryPop(out var stretch))
        {
            var part = border.AsSpan(stretch.First..(stretch.Last + 1));
            if (part.Length <= 2)
            {
                continue;
            }

            var (farthest, distance) = Farthest(part);
            if (stretch.MustSplit > 0 || distance > tolerance || SweepsOverACorner(part))
            {
                int split = stretch.First + farthest;
                isKept[split] = true;
                open.Push((stretch.First, split, stretch.MustSplit - 1));
                open.Push((split, stretch.Last, stretch.MustSplit - 1));
            }
        }

        return [.. border.Where((_, index) => isKept[index])];
    }

    /// <summary>Finds the inner corner that lies farthest from the straight line between the ends.</summary>
    private static (int Index, double Distance) Farthest(ReadOnlySpan<Corner> part)
    {
        var chord = new Chord(part[0], part[^1]);
        var farthest = (Index: 1, Distance: -1.0);
        for (int index = 1; index < part.Length - 1; index++)
        {
            double distance = chord.DistanceTo(part[index]);
            farthest = distance > farthest.Distance ? (index, distance) : farthest;
        }

        return farthest;
    }

    /// <summary>Tells whether the rectangle along the short cut that holds these corners holds any other.</summary>
    private bool SweepsOverACorner(ReadOnlySpan<Corner> part)
    {
        var chord = new Chord(part[0], part[^1]);
        var (leastAcross, mostAcross, leastAlong, mostAlong) = (0L, 0L, 0L, 0L);
        var (top, bottom, left, right) = (int.MaxValue, 0, int.MaxValue, 0);
        foreach (var corner in part)
        {
            (leastAcross, mostAcross) = (
                Math.Min(leastAcross, chord.Across(corner)),
                Math.Max(mostAcross, chord.Across(corner))
            );
            (leastAlong, mostAlong) = (
                Math.Min(leastAlong, chord.Along(corner)),
                Math.Max(mostAlong, chord.Along(corner))
            );
            (top, bottom) = (Math.Min(top, corner.Row), Math.Max(bottom, corner.Row));
            (left, right) = (Math.Min(left, corner.Column), Math.Max(right, corner.Column));
        }

        int inside = 0;
        for (int line = top; line <= bottom; line++)
        {
            foreach (int column in corners.Within(line, left, right))
            {
                var (across, along) = (chord.Across((column, line)), chord.Along((column, line)));
                inside +=
                    across >= leastAcross && across <= mostAcross && along >= leastAlong && along <= mostAlong ? 1 : 0;
            }
        }

        return inside > part.Length;
    }

    /// <summary>A straight line between two corners. Places along and across it are multiplied by its length, so that they are whole numbers.</summary>
    private readonly record struct Chord(Corner From, Corner To)
    {
        public long Across(Corner corner) =>
            ((long)(To.Column - From.Column) * (corner.Row - From.Row))
            - ((long)(To.Row - From.Row) * (corner.Column - From.Column));

        public long Along(Corner corner) =>
            ((long)(To.Column - From.Column) * (corner.Column - From.Column))
            + ((long)(To.Row - From.Row) * (corner.Row - From.Row));

        public double DistanceTo(Corner corner)
        {
            var (along, squaredLength) = (Along(corner), Along(To));
            var nearestEnd = along <= 0 ? From : To;
            return along > 0 && along < squaredLength
                ? Math.Abs(Across(corner)) / Math.Sqrt(squaredLength)
                : double.Hypot(corner.Column - nearestEnd.Column, corner.Row - nearestEnd.Row);
        }
    }
}
