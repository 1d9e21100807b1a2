using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Geo.Images;

/// <summary>A random sample of the pixels that have data, however few of the image's those are.</summary>
public static class PixelDraw
{
    // The job's seed plays no part, so that an image always gives the same sample.
    private const int Seed = 0;

    /// <returns>One array for each feature, of about so many pixels, or of all if there are no more.</returns>
    public static float[][] WithData(BoundFeatures features, int wanted, Job job)
    {
        var grid = features.Images.Grid;
        double share = Math.Min(1, wanted / ((double)grid.Width * grid.Height));
        float[][] columns = Draw(features, share, job);
        while (share < 1 && 2 * columns[0].Length < wanted)
        {
            // Much was missing. Where nothing was found, one more pixel is the most that could be hoped for.
            share = Math.Min(1, share * wanted / (columns[0].Length + 1));
            columns = Draw(features, share, job.Silent());
        }

        return columns;
    }

    private static float[][] Draw(BoundFeatures features, double share, Job job)
    {
        float[][] OfTile(float[][] values, Window tile)
        {
            // The gaps between drawn pixels follow a geometric distribution.
            var random = new SeededRandom(Seed, stream: HashOf(tile));
            double Gap() => share < 1 ? Math.Floor(Math.Log(1 - random.NextDouble()) / Math.Log(1 - share)) : 0;

            var pixels = new List<int>();
            for (double pixel = Gap(); pixel < tile.Pixels; pixel += 1 + Gap())
            {
                pixels.Add((int)pixel);
            }

            float[][] drawn = Array.ConvertAll(values, plane => plane.Gather([.. pixels]));
            int[] complete = pixels.Count > 0 ? FeatureColumns.CompleteRows(drawn) : [];
            return Array.ConvertAll(drawn, column => column.Gather(complete));
        }

        int HashOf(Window tile) => unchecked((tile.Y * features.Images.Grid.Width) + tile.X);

        var parts = new List<float[][]>();
        features.ForEachTile(features.TilingFor(outputPlanes: 0), job, OfTile, (_, part) => parts.Add(part));
        return
        [
            .. Enumerable
                .Range(0, features.Features.Count)
                .Select(feature => parts.SelectMany(part => part[feature]).ToArray()),
        ];
    }
}
