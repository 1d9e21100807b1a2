using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;

namespace SidecarRs.Geo.ClassMaps;

public static class MapPicture
{
    public const int LongestSide = 640;
    private const int BytesPerPixel = 4;
    private const byte Opaque = byte.MaxValue;

    /// <summary>A small PNG of the map in its legend's colours, transparent where it is missing.</summary>
    public static byte[] Of(ClassMap map, Job job)
    {
        int step = Lattice.StepsToCover(Math.Max(map.Grid.Width, map.Grid.Height), LongestSide);
        var lattice = new Lattice(map.Grid, step);
        return Of(map.At(lattice.Pixels(), job), map.Legend, lattice);
    }

    public static byte[] Of(int[] labels, Legend legend, Lattice lattice)
    {
        byte[] rgba = new byte[labels.Length * BytesPerPixel];
        foreach (var (pixel, label) in labels.Index())
        {
            if (label != Legend.NoLabel)
            {
                var colour = legend.Classes[label].Colour;
                ReadOnlySpan<byte> channels = [colour.Red, colour.Green, colour.Blue, Opaque];
                channels.CopyTo(rgba.AsSpan(pixel * BytesPerPixel));
            }
        }

        return Png.Encode(rgba, lattice.Columns, lattice.Rows);
    }
}
