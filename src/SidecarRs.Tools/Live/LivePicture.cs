namespace SidecarRs.Tools.Live;

/// <param name="Pixels">A byte for each channel of each pixel, row by row; 0 where it is missing.</param>
/// <param name="Step">How many of the image's pixels each one stands for, across and down.</param>
public sealed record LivePicture(int Width, int Height, int Channels, byte[] Pixels, int Step)
{
    public required (double X, double Y) UpperLeft { get; init; }

    public required (double X, double Y) UpperRight { get; init; }

    public required (double X, double Y) LowerLeft { get; init; }

    /// <summary>Scales a value to a byte, from 1 at the low end to 255 at the high one.</summary>
    internal static byte Level(float value, (double Low, double High) range)
    {
        if (float.IsNaN(value))
        {
            return 0;
        }

        double share = range.High > range.Low ? (value - range.Low) / (range.High - range.Low) : 0;
        return (byte)Math.Round(1 + ((byte.MaxValue - 1) * Math.Clamp(share, 0, 1)));
    }
}
