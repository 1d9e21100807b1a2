using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Images;

/// <summary>What one file, product or tile of a series saw on one date.</summary>
/// <param name="Tile">This is the image itself, unless that was joined from tiles.</param>
internal sealed record Scene(InputImage Tile, BandFeature[] Bands)
{
    public int Step => Bands[0].Band.Step;

    public InputBand FactsOf(BandFeature band) => Tile.Bands.First(own => own.Number == band.Band.Number);

    /// <returns>The scenes in the order of their images, and of the bands within each.</returns>
    public static Scene[] AllOf(ImageSeries series)
    {
        var dated = series.AllBands.Features.Cast<BandFeature>().Where(band => !band.Band.IsUndated);
        return
        [
            .. from band in dated
            group band by (band.Band.Image, band.Band.Step) into ofDate
            from tile in series.Images[ofDate.Key.Image].TilesOrItself
            select new Scene(tile, [.. ofDate]),
        ];
    }
}
