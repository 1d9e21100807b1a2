using System.Globalization;

namespace SidecarRs.Geo.Legends;

public readonly record struct Colour(byte Red, byte Green, byte Blue)
{
    /// <summary>As 0xRRGGBB.</summary>
    public int Rgb => (Red << 16) | (Green << 8) | Blue;

    public static Colour FromRgb(int rgb) => new((byte)(rgb >> 16), (byte)(rgb >> 8), (byte)rgb);

    /// <summary>From #rrggbb; null for any other text.</summary>
    public static Colour? Parse(string text) =>
        text is ['#', _, _, _, _, _, _] && int.TryParse(text[1..], NumberStyles.AllowHexSpecifier, null, out int rgb)
            ? FromRgb(rgb)
            : null;

    /// <summary>As CSS and QGIS write it: #2166ac.</summary>
    public override string ToString() => $"#{Rgb:x6}";

    /// <param name="share">Of the other colour, from 0 to 1.</param>
    internal Colour BlendedWith(Colour other, double share) =>
        new(
            (byte)double.Lerp(Red, other.Red, share),
            (byte)double.Lerp(Green, other.Green, share),
            (byte)double.Lerp(Blue, other.Blue, share)
        );

    /// <summary>The Euclidean distance in the RGB cube.</summary>
    internal double DistanceTo(Colour other)
    {
        int red = Red - other.Red;
        int green = Green - other.Green;
        int blue = Blue - other.Blue;
        return Math.Sqrt((red * red) + (green * green) + (blue * blue));
    }
}
