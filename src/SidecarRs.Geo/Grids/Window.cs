namespace SidecarRs.Geo.Grids;

/// <summary>A rectangle of pixels. Its values are stored row by row.</summary>
public readonly record struct Window(int X, int Y, int Width, int Height)
{
    /// <summary>The first column beyond the window.</summary>
    public int Right => X + Width;

    /// <summary>The first row beyond the window.</summary>
    public int Bottom => Y + Height;

    public int Pixels => checked(Width * Height);

    public (int Column, int Row) Middle => (X + (Width / 2), Y + (Height / 2));

    public bool IsEmpty => Width <= 0 || Height <= 0;

    /// <summary>The smallest window that holds some pixels of a grid; empty if there are none.</summary>
    public static Window Around(IEnumerable<(int Column, int Row)> pixels)
    {
        int firstColumn = int.MaxValue;
        int firstRow = int.MaxValue;
        int lastColumn = -1;
        int lastRow = -1;
        foreach (var (column, row) in pixels)
        {
            firstColumn = Math.Min(firstColumn, column);
            firstRow = Math.Min(firstRow, row);
            lastColumn = Math.Max(lastColumn, column);
            lastRow = Math.Max(lastRow, row);
        }

        if (lastColumn < 0)
        {
            return default;
        }

        return new Window(firstColumn, firstRow, lastColumn - firstColumn + 1, lastRow - firstRow + 1);
    }

    /// <summary>Tells whether a place is inside. It is false for NaN.</summary>
    public bool Contains(double column, double row) => column >= X && column < Right && row >= Y && row < Bottom;

    /// <summary>Where a pixel is among the window's values.</summary>
    public int IndexOf(int column, int row) => ((row - Y) * Width) + column - X;

    /// <summary>The inverse of <see cref="IndexOf"/>.</summary>
    public (int Column, int Row) PixelAt(int index) => (X + (index % Width), Y + (index / Width));

    /// <summary>Says where the pixels of a window that lies within this one are among its values, row by row.</summary>
    public IEnumerable<int> IndicesOf(Window part)
    {
        for (int row = part.Y; row < part.Bottom; row++)
        {
            for (int column = part.X; column < part.Right; column++)
            {
                yield return IndexOf(column, row);
            }
        }
    }

    /// <summary>The values of a window that lies within this one.</summary>
    public T[] Cut<T>(T[] values, Window part)
    {
        var cut = GC.AllocateUninitializedArray<T>(part.Pixels);
        Cut<T>(values, part, cut);
        return cut;
    }

    public void Cut<T>(ReadOnlySpan<T> values, Window part, Span<T> cut)
    {
        for (int row = 0; row < part.Height; row++)
        {
            values.Slice(IndexOf(part.X, part.Y + row), part.Width).CopyTo(cut[(row * part.Width)..]);
        }
    }

    /// <summary>Copies the values of a window that lies within this one to their places among this one's.</summary>
    public void Paste<T>(ReadOnlySpan<T> ofPart, Window part, Span<T> values)
    {
        for (int row = 0; row < part.Height && !part.IsEmpty; row++)
        {
            ofPart.Slice(row * part.Width, part.Width).CopyTo(values[IndexOf(part.X, part.Y + row)..]);
        }
    }

    public Window Grow(int halo) => new(X - halo, Y - halo, Width + (2 * halo), Height + (2 * halo));

    public Window Shift(int columns, int rows) => new(X + columns, Y + rows, Width, Height);

    /// <summary>The smallest that holds both.</summary>
    public Window Union(Window other)
    {
        var (left, top) = (Math.Min(X, other.X), Math.Min(Y, other.Y));
        return new Window(left, top, Math.Max(Right, other.Right) - left, Math.Max(Bottom, other.Bottom) - top);
    }

    public Window Intersect(Window other)
    {
        int left = Math.Max(X, other.X);
        int top = Math.Max(Y, other.Y);
        int right = Math.Min(Right, other.Right);
        int bottom = Math.Min(Bottom, other.Bottom);
        return new Window(left, top, Math.Max(0, right - left), Math.Max(0, bottom - top));
    }

    /// <summary>Cuts across the longer side.</summary>
    internal (Window First, Window Second) Halves()
    {
        if (Width > Height)
        {
            var left = new Window(X, Y, Width / 2, Height);
            return (left, new Window(left.Right, Y, Width - left.Width, Height));
        }

        var upper = new Window(X, Y, Width, Height / 2);
        return (upper, new Window(X, upper.Bottom, Width, Height - upper.Height));
    }

    /// <summary>The column and row of each pixel's centre.</summary>
    internal (double[] X, double[] Y) Centres()
    {
        double[] x = new double[Pixels];
        double[] y = new double[Pixels];
        for (int i = 0; i < x.Length; i++)
        {
            var (column, row) = PixelAt(i);
            x[i] = column + 0.5;
            y[i] = row + 0.5;
        }

        return (x, y);
    }

    /// <summary>The column and row of the centres of the outermost pixels.</summary>
    internal (double[] X, double[] Y) EdgeCentres()
    {
        var top = (this with { Height = 1 }).Centres();
        var bottom = (this with { Y = Bottom - 1, Height = 1 }).Centres();
        var left = (this with { Width = 1 }).Centres();
        var right = (this with { X = Right - 1, Width = 1 }).Centres();
        return ([.. top.X, .. bottom.X, .. left.X, .. right.X], [.. top.Y, .. bottom.Y, .. left.Y, .. right.Y]);
    }

    /// <summary>The smallest part of a grid's bounds that holds all of the places that lie within them.</summary>
    internal Window PartUnder(double[] x, double[] y) => Around(PixelsUnder(x, y));

    private IEnumerable<(int Column, int Row)> PixelsUnder(double[] x, double[] y)
    {
        for (int i = 0; i < x.Length; i++)
        {
            if (Contains(x[i], y[i]))
            {
                yield return ((int)x[i], (int)y[i]);
            }
        }
    }
}
