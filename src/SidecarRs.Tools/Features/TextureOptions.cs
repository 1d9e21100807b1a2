using SidecarRs.Methods.Textures;

namespace SidecarRs.Tools.Features;

internal enum DirectionChoice
{
    [Choice("all", "All four, pooled")]
    All = -1,

    [Choice("0", "Along rows")]
    Rows = 0,

    [Choice("45", "Up to the right")]
    Rising = 45,

    [Choice("90", "Along columns")]
    Columns = 90,

    [Choice("135", "Down to the right")]
    Falling = 135,
}

internal enum RimChoice
{
    [Choice("move", "Move the window to where it is whole")]
    Move,

    [Choice("cut", "Cut the window short")]
    Cut,
}

internal sealed record TextureOptions
{
    [Parameter(
        "Grey levels",
        "How many steps the values are rounded to.",
        Advanced = true,
        Minimum = 2,
        Maximum = TextureSettings.MostLevels
    )]
    public int Levels { get; init; } = 32;

    [Parameter(
        "Range of the grey levels",
        "The lowest and the highest value. By default each band's own extremes over the whole image, but for a few pixels far beyond all others.",
        Advanced = true
    )]
    public double[] Range { get; init; } = [];

    [Parameter("Direction", "Of the pairs of pixels, in degrees.", Advanced = true)]
    public DirectionChoice Direction { get; init; } = DirectionChoice.All;

    [Parameter(
        "Distance",
        "Between the two pixels of a pair. For the wavelet it is the scale: 1, 2 and 4 are its first three levels.",
        Advanced = true,
        Minimum = 1
    )]
    public int Distance { get; init; } = 1;

    [Parameter(
        "At the rim",
        "A window that the image's edge or missing pixels cut short gives other values than a whole one.",
        Advanced = true
    )]
    public RimChoice Rim { get; init; }

    public TexturePlan Plan(TextureMeasure[] measures, int[] windows, string parameter)
    {
        Array.ForEach(windows, size => Checks.OddWindow(size, parameter));
        int? direction = Direction == DirectionChoice.All ? null : (int)Direction;
        return new TexturePlan(measures, windows, Levels, Distance, direction, Range)
        {
            MovesCutWindows = Rim == RimChoice.Move,
        };
    }
}
