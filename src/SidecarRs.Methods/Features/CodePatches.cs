namespace SidecarRs.Methods.Features;

/// <summary>Counts a layer's codes, and how they follow each other along its rows.</summary>
public sealed class CodePatches(int mostCodes)
{
    private readonly HashSet<float> values = [];
    private readonly Dictionary<(float Left, float Right), long> borders = [];
    private long pixels;
    private long rowCount;

    /// <summary>The codes in ascending order. It is null if there are too many, or if a value is no whole number.</summary>
    public long[]? Codes =>
        values.Count <= mostCodes && values.All(float.IsInteger)
            ? [.. values.Select(value => (long)value).Order()]
            : null;

    /// <summary>A quantity passes through each of its values on the way to the next. Categories meet in any order.</summary>
    public bool OftenJump
    {
        get
        {
            const double Often = 0.2;
            float[] sorted = [.. values.Order()];
            bool Jumps((float Left, float Right) border) =>
                Math.Abs(Array.BinarySearch(sorted, border.Left) - Array.BinarySearch(sorted, border.Right)) > 1;

            return borders.Where(border => Jumps(border.Key)).Sum(border => border.Value)
                > Often * borders.Values.Sum();
        }
    }

    public static CodePatches Of(Planes tile, int mostCodes)
    {
        var patches = new CodePatches(mostCodes) { rowCount = tile.Height };
        float[] plane = tile.Values[0];
        for (int pixel = 0; pixel < tile.Width * tile.Height && patches.values.Count <= mostCodes; pixel++)
        {
            patches.Count(pixel % tile.Width == 0 ? float.NaN : plane[pixel - 1], plane[pixel]);
        }

        return patches;
    }

    /// <summary>Compares the mean length of the runs of one code with a number of pixels.</summary>
    public bool AreWiderThan(double width) => pixels >= width * (borders.Values.Sum() + rowCount);

    public void Add(CodePatches other)
    {
        if (values.Count > mostCodes)
        {
            return;
        }

        values.UnionWith(other.values);
        pixels += other.pixels;
        rowCount += other.rowCount;
        foreach (var (border, count) in other.borders)
        {
            borders[border] = borders.GetValueOrDefault(border) + count;
        }
    }

    private void Count(float left, float value)
    {
        if (float.IsNaN(value))
        {
            return;
        }

        pixels++;
        if (value != left)
        {
            values.Add(value);
        }

        if (value != left && !float.IsNaN(left))
        {
            borders[(left, value)] = borders.GetValueOrDefault((left, value)) + 1;
        }
    }
}
