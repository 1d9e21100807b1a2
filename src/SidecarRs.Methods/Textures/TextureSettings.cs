namespace SidecarRs.Methods.Textures;

/// <param name="Size">The window's side, odd.</param>
/// <param name="Distance">This is the distance between the two pixels of a pair.</param>
/// <param name="Direction">This is 0, 45, 90 or 135 degrees, anticlockwise from east. If it is null, the four are pooled.</param>
/// <param name="Low">This and <paramref name="High"/> are the values that the grey levels span.</param>
public sealed record TextureSettings(int Size, int Distance, int? Direction, int Levels, double Low, double High)
{
    public const int LargestSize = 99;
    public const int MostLevels = 256;

    /// <summary>A window that the image's rim or a missing pixel would cut short is moved to where it is whole.</summary>
    public bool MovesCutWindows { get; init; }

    public bool IsValid =>
        Size is >= 3 and <= LargestSize
        && Size % 2 == 1
        && Distance >= 1
        && Distance < Size
        && Direction is null or 0 or 45 or 90 or 135
        && Levels is >= 2 and <= MostLevels
        && Low < High
        && double.IsFinite(High - Low);

    internal int[] Directions => Direction is int one ? [one] : [0, 45, 90, 135];

    /// <summary>The step from the left pixel of a pair to the other, for each direction. Rows are counted downwards.</summary>
    internal (int X, int Y)[] Offsets => Array.ConvertAll(Directions, OffsetAt);

    private (int X, int Y) OffsetAt(int degrees)
    {
        int diagonal = (int)Math.Round(Distance / Math.Sqrt(2));
        return degrees switch
        {
            0 => (Distance, 0),
            45 => (diagonal, -diagonal),
            90 => (0, Distance),
            _ => (diagonal, diagonal),
        };
    }
}
