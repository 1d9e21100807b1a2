using SidecarRs.Methods.Context;
using SidecarRs.Methods.Filters;
using SidecarRs.Methods.Splits;
using SidecarRs.Methods.Textures;

namespace SidecarRs.Tools.Mapping;

/// <summary>Edges in pixels, from an image's upper left corner.</summary>
public sealed record PixelEdges(double Left, double Top, double Right, double Bottom);

/// <summary>Tells a client how far it may cut an image down before uploading it, without changing any result.</summary>
public static class CropPlanner
{
    // A pixel of the map depends on the pixels that the widest features, the widest smoothing and the widest filter reach together.
    private static readonly int Margin =
        Math.Max(ContextFeature.LargestRadius, TextureSettings.LargestSize / 2)
        + Smoothing.LargestRadius
        + (MajorityFilter.LargestSize / 2);

    /// <param name="parameters">The names of those that the job will be given.</param>
    /// <param name="used">This is the box around the extent and the samples.</param>
    /// <returns>The part that is needed, or null if the whole image is.</returns>
    public static PixelEdges? Needed(IEnumerable<string> parameters, PixelEdges used)
    {
        // Blocks of a size given by hand may lie on any grid.
        if (parameters.Contains("block-size"))
        {
            return null;
        }

        double left = Math.Max(0, used.Left - Margin);
        double top = Math.Max(0, used.Top - Margin);
        double right = used.Right + Margin;
        double bottom = used.Bottom + Margin;
        bool hasArea = right > left && bottom > top;
        if (!hasArea || !double.IsFinite(right + bottom))
        {
            return null;
        }

        // Spatial blocks are counted from the image's corner. A new corner on their grid keeps the same folds.
        double block = SpatialBlocks.LargestSize(Math.Max(right - left, bottom - top));
        return new PixelEdges(Math.Floor(left / block) * block, Math.Floor(top / block) * block, right, bottom);
    }
}
