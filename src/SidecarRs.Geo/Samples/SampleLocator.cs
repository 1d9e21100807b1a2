using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Rasters;

namespace SidecarRs.Geo.Samples;

/// <summary>Finds the pixels that polygons, points or a label raster stand for, and puts them in groups.</summary>
public static class SampleLocator
{
    public const int MostPixels = 20_000_000;

    /// <summary>The group of a pixel that is in no polygon and has no value in a group field.</summary>
    internal const int Ungrouped = -1;

    public static SamplePixels Locate(SampleSource samples, Grid grid, Job job)
    {
        var source = samples.Source;
        var found =
            samples.Drawn is null && RasterSources.IsRaster(source)
                ? RasterSamples.Locate(samples, grid, job)
                : LayerSamples.Locate(samples, grid, job);
        if (found.Pixels.Length == 0)
        {
            throw NoneOnTheImage(source);
        }

        return SampleGrouper.Group(found, samples, job);
    }

    internal static void AddWithinLimit(List<SamplePixel> pixels, SamplePixel pixel, Source source)
    {
        if (pixels.Count >= MostPixels)
        {
            throw TooManyPixels(source);
        }

        pixels.Add(pixel);
    }

    internal static InputException NoneOnTheImage(Source source) =>
        source.Fault(
            $"no sample in '{source.Name}' lies on the image; check that they cover the same place, and the CRS of both. If theirs is missing or wrong, give 'samples-crs'."
        );

    internal static InputException TooManyPixels(Source source) =>
        source.Fault(
            $"'{source.Name}' covers more than {MostPixels:N0} pixels, which is the limit; "
                + "draw smaller polygons, or sample it with points."
        );
}
