using System.Security.Cryptography;
using System.Text;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Geo.Composites;

/// <summary>Names a part by a hash of all on which its file depends, so that a stale part is never taken for a finished one.</summary>
internal sealed class PartNames(CompositePlan plan, Tiling tiling)
{
    private readonly Dictionary<InputImage, string> images = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Source, string> files = [];

    public string Of(CompositePart part)
    {
        var (request, grid) = (plan.Request, plan.Grid);
        string[] facts =
        [
            $"{typeof(PartNames).Module.ModuleVersionId} {GdalLibrary.Version}",
            $"{grid.Transform} {grid.Crs?.Wkt} {request.Grid.Resolution} {plan.Window} {part.Window}",
            $"{tiling.TileWidth} {tiling.TileHeight} {plan.Bands.Length} {request.Method} {plan.BandsOfGreenness}",
            $"{string.Join(' ', request.Clouds.Values)}; {string.Join(' ', request.Clouds.Bits)}",
            request.Terrain is { } terrain ? RasterDatasets.VersionOf(terrain.Dem) : "",
            .. part.Days.Select(day => $"{day.Date:s} {string.Join(' ', day.Scenes.Select(Of))}"),
        ];
        return Hash(facts);
    }

    public string OfWhole() => Of(new CompositePart(Period: 0, plan.Window, plan.Days, BandsAtOnce: 0));

    private static string Hash(IEnumerable<string> facts) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', facts))), 0, 16);

    private string Of(InputImage? image)
    {
        if (image is null)
        {
            return "";
        }

        if (!images.TryGetValue(image, out string? name))
        {
            string others = $"{string.Join(' ', image.ZeroFillBands)} {Of(image.Heights)}";
            name = Hash([others, .. image.Bands.Select(Of), .. image.Tiles.Select(Of)]);
            images[image] = name;
        }

        return name;
    }

    private string Of(InputBand band)
    {
        if (!files.TryGetValue(band.File, out string? version))
        {
            version = RasterDatasets.VersionOf(band.File);
            files[band.File] = version;
        }

        string clouds = band.Clouds is { } mask
            ? $"{Of(mask.Image)} {mask.Number} {mask.Margin} {mask.Rule.Fill} {mask.Rule.MissingIsClear}"
            : "";
        return $"{band.Number} {version} {band.Stored.Number} {band.Raster.Grid.Transform} {band.ToValues} "
            + $"{band.NoData} {band.Fill?.Value} {band.SecondFill} {band.Atmosphere?.Terms} {band.Terrain?.Coefficient} {clouds}";
    }
}
