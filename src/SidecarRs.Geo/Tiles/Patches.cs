using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Tiles;

/// <summary>A window, and the pixels of a list that it was drawn around.</summary>
/// <param name="Members">Positions in the list.</param>
public sealed record Patch(Window Window, int[] Members);

/// <summary>Covers scattered pixels with windows, for work that needs a wide margin around each.</summary>
public static class Patches
{
    /// <summary>Pixels share a window where that takes less than a margin for each. No window crosses a tile's edge.</summary>
    public static Patch[] Around((int Column, int Row)[] pixels, Tiling tiling, int margin)
    {
        int TileOf(int member) => tiling.IndexOf(pixels[member].Column, pixels[member].Row);
        long Cost(IEnumerable<Patch> patches) => patches.Sum(patch => (long)patch.Window.Grow(margin).Pixels);

        Patch[] Cover(int[] members)
        {
            var window = tiling.WindowFor(pixels.Gather(members));
            Patch[] whole = [new Patch(window, members)];
            if (Math.Max(window.Width, window.Height) <= Math.Max(1, margin))
            {
                return whole;
            }

            var first = Window.Around(pixels.Gather(members)).Halves().First;
            var halves = members.GroupBy(member => first.Contains(pixels[member].Column, pixels[member].Row));
            Patch[] parts = [.. halves.SelectMany(half => Cover([.. half]))];
            return Cost(parts) < Cost(whole) ? parts : whole;
        }

        var byTile = Enumerable.Range(0, pixels.Length).GroupBy(TileOf).OrderBy(tile => tile.Key);
        return [.. byTile.SelectMany(tile => Cover([.. tile]))];
    }
}
