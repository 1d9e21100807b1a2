using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Images;

/// <summary>A feature set together with the images whose bands it names.</summary>
public sealed record BoundFeatures(ImageSeries Images, FeatureSet Features)
{
    /// <summary>
    /// If set, tiles cover only this much of the images' grid, and count from its corner. Textures still see beyond it.
    /// </summary>
    public Window? Part { get; init; }

    /// <summary>The grid that the tiles cover.</summary>
    public Grid CoveredGrid => Part is { } part ? Images.Grid.Crop(part) : Images.Grid;

    /// <summary>The ground whose labels are in the features' values, through their recipes or their images.</summary>
    public SeenSamples Seen => SeenSamples.FootprintsOf(Features.Seen, Images.Seen);

    /// <summary>An image that is itself a result, such as probabilities, passes on the labels that made it.</summary>
    public BoundFeatures RememberingItsImages() =>
        this with
        {
            Features = Features with { Seen = Seen with { Rows = Features.Seen.Rows } },
        };

    /// <param name="outputPlanes">How many float values the work on a pixel produces.</param>
    /// <param name="margin">How far beyond a tile its features will be read.</param>
    public Tiling TilingFor(int outputPlanes, int margin = 0)
    {
        int bandPlanes = new FilledSeries(Images.AllBands, Features.NeededBands).Bands.Length;
        int featurePlanes = Features.Graph().Length;
        int planesWithoutHalo = Features.Halo > 0 ? Features.Count : 0;
        int planes = bandPlanes + featurePlanes + planesWithoutHalo + (TilePipeline.ResultsPerThread * outputPlanes);

        var covered = Images with { Grid = CoveredGrid };
        return covered.TilingFor(planes, Features.Margin + margin) with { IsPart = Part is not null };
    }

    /// <summary>
    /// For work that may take its tiles in any order. They then follow the images' own blocks, of which a whole row need not
    /// fit in memory. Tiles with a halo need the blocks around them anyway.
    /// </summary>
    public Tiling TilingAlongBlocks(int outputPlanes, int margin = 0)
    {
        int side = Images.Images.SelectMany(image => image.Bands).Max(band => band.Raster.SharedBlockSide);
        return TilingFor(outputPlanes, margin) with { GroupSide = Features.Halo + margin == 0 ? side : 0 };
    }

    public FeatureReader OpenReader(Job job) => new(this, job.Cancellation);

    /// <summary>Gives one array for each feature, with NaN where it is missing or masked.</summary>
    public float[][] At(IReadOnlyList<(int Column, int Row)> pixels, Job job) =>
        TilePipeline.Sample(
            TilingFor(outputPlanes: 0),
            pixels,
            Features.Count,
            job,
            () => OpenReader(job),
            (reader, window) => reader.Read(window)
        );

    /// <summary>Every pixel, or about so many, evenly spread; missing ones included.</summary>
    public float[][] Thinned(int most, Job job) => At(Lattice.OfAbout(most, Images.Grid).Pixels(), job);

    /// <summary>Works on every tile's features on all threads, and consumes the results in order.</summary>
    /// <param name="compute">Its result must not share memory with the features' values.</param>
    public void ForEachTile<T>(Tiling tiling, Job job, Func<float[][], Window, T> compute, Action<Window, T> consume) =>
        TilePipeline.Run(
            tiling,
            job,
            () => OpenReader(job),
            (reader, tile) => compute(reader.Read(tile), tile),
            consume
        );
}
