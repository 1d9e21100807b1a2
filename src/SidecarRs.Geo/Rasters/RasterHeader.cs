using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Rasters;

/// <summary>What is known of a raster after opening it once. It holds no file open, so threads can share it.</summary>
/// <param name="Bands">These leave out the alpha band.</param>
internal sealed record RasterHeader(
    Source Source,
    Grid Grid,
    bool IsStriped,
    IReadOnlyList<BandHeader> Bands,
    int? AlphaBand,
    bool IsClassMap
)
{
    /// <summary>The samples that helped to make it, if it is a result of ours.</summary>
    public SeenSamples Seen { get; init; } = SeenSamples.None;

    /// <summary>It is set if the raster lies on <see cref="Grid"/> only by way of its control points.</summary>
    public Placement? Placement { get; init; }

    public int SharedBlockSide { get; init; }

    public static RasterHeader Of(RasterFile file, ImageReading? reading = null)
    {
        file.CheckThatItIsWhole();
        var rules = reading?.Rules ?? ReadingRules.All;
        int? alpha = AlphaBands.Find(file, rules);
        var dataBands = file.Bands.Where(band => band.Number != alpha);
        BandHeader[] bands =
        [
            .. dataBands.Select(band =>
                rules.HasFlag(ReadingRules.SignedBytes) ? band : band with { IsSignedByte = false }
            ),
        ];
        var placement = reading?.IgnoresControlPoints == true ? null : file.Placement;
        var seen = SeenSamples.Parse(file.Metadata(Destination.SeenKey)) ?? SeenSamples.None;
        var header = new RasterHeader(
            file.Source,
            placement?.Grid ?? file.Grid,
            file.IsStriped,
            bands,
            alpha,
            RasterLegend.IsIn(file)
        )
        {
            Seen = seen,
            Placement = placement,
            SharedBlockSide = file.SharedBlockSide,
        };
        return file.Source.MapBand is not null && RasterLegend.IsOurs(file) ? header.OfChosenMap() : header;
    }

    /// <summary>Keeps the one map of several that the source's path names.</summary>
    public RasterHeader OfChosenMap()
    {
        var chosen = Bands.FirstOrDefault(band => band.Description == Source.MapBand)
            ?? Bands.FirstOrDefault(band => $"{band.Number}" == Source.MapBand)
            ?? throw Source.Fault(
                $"'{Source.Name}' holds {Bands.Count} maps: {Phrase.Quoted(Bands.Select(band => band.Description))}; choose one by its name or number, as in '{Source.Name}|band=1'."
            );
        return this with { Bands = [chosen] };
    }

    /// <summary>The pixels as the file holds them.</summary>
    public Window StoredBounds => Placement?.StoredBounds ?? Grid.Bounds;

    /// <summary>Checks that the raster can be laid over a grid, and says what that assumes.</summary>
    public void CheckAgainst(Grid grid, Job job)
    {
        // Unit pixels without a CRS are what is left when an image without georeferencing is cropped.
        bool otherIsOnTheGround = grid.IsGeoreferenced && (grid.Crs is not null || grid.PixelArea != 1);
        if (otherIsOnTheGround && !Grid.IsGeoreferenced)
        {
            throw Source.Fault(
                $"'{Source.Name}' is not georeferenced, so it cannot be laid over the image; georeference it first."
            );
        }

        CrsTransform.WarnIfAssumed(Grid.Crs, grid.Crs, Source, job);
    }
}
