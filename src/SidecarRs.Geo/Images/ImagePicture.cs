using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.Images;

/// <summary>A small PNG of one band in grey or three in colour, transparent where a value is missing.</summary>
public static class ImagePicture
{
    private const int LongestSide = 640;
    private const int Channels = 3;
    private const int BytesPerPixel = 4;

    // It brightens the ground, which a few clouds would leave nearly black.
    private const double Gamma = 0.6;

    /// <summary>The pixels that a picture of the image shows.</summary>
    public static Lattice PixelsOf(Grid grid) =>
        new(grid, Lattice.StepsToCover(Math.Max(grid.Width, grid.Height), LongestSide));

    /// <summary>Each band is stretched from its 2nd to its 98th percentile.</summary>
    /// <param name="planes">These are red, green and blue at the lattice's pixels, or one plane for all three.</param>
    public static byte[] Of(Lattice lattice, float[][] planes)
    {
        byte[] rgba = new byte[planes[0].Length * BytesPerPixel];
        for (int channel = 0; channel < Channels; channel++)
        {
            float[] values = planes[channel % planes.Length];
            var (low, high) = ValueRasterWriter.DefaultStretch(new Quantiles(values));
            foreach (var (pixel, value) in values.Index())
            {
                double share = high > low ? (value - low) / (high - low) : 0.5;
                rgba[(pixel * BytesPerPixel) + channel] = byte.CreateSaturating(
                    Math.Pow(Math.Max(0, share), Gamma) * byte.MaxValue
                );
            }
        }

        foreach (int pixel in FeatureColumns.CompleteRows(planes))
        {
            rgba[(pixel * BytesPerPixel) + Channels] = byte.MaxValue;
        }

        return Png.Encode(rgba, lattice.Columns, lattice.Rows);
    }
}
