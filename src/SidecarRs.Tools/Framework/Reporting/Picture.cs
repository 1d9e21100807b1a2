using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;

namespace SidecarRs.Tools.Framework.Reporting;

/// <param name="Percent">The bar takes so much of the picture's width.</param>
internal sealed record ScaleBar(string Label, string Percent);

/// <param name="Colours">These are the ramp's stops, as CSS lists them.</param>
internal sealed record ColourBar(string Low, string Middle, string High, string Colours)
{
    public static ColourBar Between(double low, double high)
    {
        string format = Format.AsQuantity(Math.Max(Math.Abs(low), Math.Abs(high)));
        string colours = string.Join(", ", QgisStyle.RampColours);
        return new(
            Format.Number(low, format),
            Format.Number((low + high) / 2, format),
            Format.Number(high, format),
            colours
        );
    }
}

/// <summary>A raster's picture, in the proportions of the ground and with a scale bar if the CRS tells them.</summary>
internal sealed record Picture : Block
{
    /// <summary>Three pictures of this size stand side by side on the screen, and two in print.</summary>
    public const int Small = 280;

    private const int LongestSide = 640;

    /// <param name="side">The picture's longer side is so many pixels on the page.</param>
    public Picture(byte[] png, Grid grid, string caption, int side = LongestSide)
    {
        Base64Png = Convert.ToBase64String(png);
        Caption = caption;
        var pixel = GroundSize.OfMiddlePixel(grid);
        var (across, down) = (grid.Width * (pixel?.Across ?? 1), grid.Height * (pixel?.Down ?? 1));
        Width = Math.Max(1, (int)(side * across / Math.Max(across, down)));
        Height = Math.Max(1, (int)(side * down / Math.Max(across, down)));
        Scale = pixel is null ? null : ScaleFor(across);
    }

    public string Base64Png { get; }

    public string Caption { get; init; }

    public int Width { get; }

    public int Height { get; }

    public ScaleBar? Scale { get; }

    public ColourBar? Colours { get; init; }

    /// <summary>What the colours mean, unless a table beside the picture says so.</summary>
    public Cell[] Key { get; init; } = [];

    /// <summary>The bar is 1, 2 or 5 times a power of ten, and at most two fifths of the picture.</summary>
    private static ScaleBar ScaleFor(double metresAcross)
    {
        double longest = 0.4 * metresAcross;
        double power = Math.Pow(10, Math.Floor(Math.Log10(longest)));
        double metres =
            power
            * (
                longest >= 5 * power ? 5
                : longest >= 2 * power ? 2
                : 1
            );
        return new ScaleBar(
            metres >= 1000 ? $"{metres / 1000:N0} km" : $"{metres:G3} m",
            $"{100 * metres / metresAcross:0.##}"
        );
    }
}
