using System.Numerics;

namespace SidecarRs.Geo.Legends;

/// <summary>
/// Gives out the colours of a from-to map. What stayed is a pale shade of its class, and a change has the colour of what
/// it became. Where that looks like one already given, or is too pale or dark, the free colour that looks least like any takes its place.
/// </summary>
internal sealed class ChangeColours(Legend parts)
{
    private const double WhiteInUnchanged = 0.7;

    // Distances in L*a*b*. Pale shades have less room.
    private const float DistinctChange = 30;
    private const float DistinctUnchanged = 12;

    // This is a value of L*. No change is as light as what stayed, nor nearly black.
    private const float DarkestChange = 25;
    private const float LightestChange = 78;

    private static readonly Colour White = Colour.FromRgb(0xffffff);

    private readonly Stock pale = new(Cube(0xaa, 0xc3, 0xdc, 0xf5));
    private readonly Stock strong = new(
        Cube(0x11, 0x44, 0x77, 0xaa, 0xdd).Where(colour => colour.ToLab().X is > DarkestChange and < LightestChange)
    );
    private readonly List<Vector3> given = [];

    public Colour Next(int from, int to)
    {
        var own = parts.Classes[to].Colour;
        var (wished, distinct, stock) =
            from == to
                ? (own.BlendedWith(White, WhiteInUnchanged), DistinctUnchanged, pale)
                : (own, DistinctChange, strong);

        var looks = wished.ToLab();
        bool suits = from == to || looks.X is > DarkestChange and < LightestChange;
        var colour =
            suits && given.All(other => Vector3.Distance(looks, other) >= distinct) ? wished : stock.LeastLikeAny();
        given.Add(colour.ToLab());
        pale.Avoid(given[^1]);
        strong.Avoid(given[^1]);
        return colour;
    }

    private static IEnumerable<Colour> Cube(params byte[] levels) =>
        from red in levels
        from green in levels
        from blue in levels
        select new Colour(red, green, blue);

    /// <summary>Colours, each with its distance to the nearest that was given out.</summary>
    private sealed class Stock(IEnumerable<Colour> colours)
    {
        private readonly (Colour Colour, Vector3 Lab, float Nearest)[] entries =
        [
            .. colours.Select(colour => (colour, colour.ToLab(), float.PositiveInfinity)),
        ];

        public Colour LeastLikeAny() => entries.MaxBy(entry => entry.Nearest).Colour;

        public void Avoid(Vector3 given)
        {
            foreach (ref var entry in entries.AsSpan())
            {
                entry.Nearest = Math.Min(entry.Nearest, Vector3.Distance(entry.Lab, given));
            }
        }
    }
}
