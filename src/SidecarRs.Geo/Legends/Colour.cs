using System.Globalization;
using System.Numerics;

namespace SidecarRs.Geo.Legends;

public readonly record struct Colour(byte Red, byte Green, byte Blue)
{
    /// <summary>The colour as 0xRRGGBB.</summary>
    public int Rgb => (Red << 16) | (Green << 8) | Blue;

    public static Colour FromRgb(int rgb) => new((byte)(rgb >> 16), (byte)(rgb >> 8), (byte)rgb);

    /// <summary>Reads #rrggbb, and gives null for any other text.</summary>
    public static Colour? Parse(string text) =>
        text is ['#', _, _, _, _, _, _] && int.TryParse(text[1..], NumberStyles.AllowHexSpecifier, null, out int rgb)
            ? FromRgb(rgb)
            : null;

    /// <summary>Writes the colour as CSS and QGIS do: #2166ac.</summary>
    public override string ToString() => $"#{Rgb:x6}";

    /// <param name="share">This is the share of the other colour, from 0 to 1.</param>
    internal Colour BlendedWith(Colour other, double share) =>
        new(
            (byte)double.Lerp(Red, other.Red, share),
            (byte)double.Lerp(Green, other.Green, share),
            (byte)double.Lerp(Blue, other.Blue, share)
        );

    /// <summary>Converts to CIE L*a*b*, where distances go with how different colours look: 2 is just visible, and 25 plain.</summary>
    internal Vector3 ToLab()
    {
        static float Linear(byte channel) =>
            channel <= 10 ? channel / 255f / 12.92f : MathF.Pow(((channel / 255f) + 0.055f) / 1.055f, 2.4f);

        static float Compressed(float share) => share > 0.008856f ? MathF.Cbrt(share) : (7.787f * share) + (16 / 116f);

        // The rows of sRGB's matrix, over the white of D65.
        var light = new Vector3(Linear(Red), Linear(Green), Linear(Blue));
        float x = Compressed(Vector3.Dot(light, new(0.4339f, 0.3762f, 0.1899f)));
        float y = Compressed(Vector3.Dot(light, new(0.2126f, 0.7152f, 0.0722f)));
        float z = Compressed(Vector3.Dot(light, new(0.0177f, 0.1095f, 0.8728f)));
        return new Vector3((116 * y) - 16, 500 * (x - y), 200 * (y - z));
    }

    /// <summary>The Euclidean distance in the RGB cube.</summary>
    internal double DistanceTo(Colour other)
    {
        int red = Red - other.Red;
        int green = Green - other.Green;
        int blue = Blue - other.Blue;
        return Math.Sqrt((red * red) + (green * green) + (blue * blue));
    }
}
