using SidecarRs.Geo.Rasters;
using SidecarRs.Tools.Mapping;

namespace SidecarRs.Tools.Reports;

internal static class MapReport
{
    public static IEnumerable<Block> Blocks(WrittenMap written, Job job) =>
    [
        new Heading("Map"),
        new Picture(
            Convert.ToBase64String(MapPicture.Of(written.Map, job)),
            $"{written.Map.Grid.Width:N0} × {written.Map.Grid.Height:N0} pixels, of which {written.NodataPixels:N0} are nodata. {written.Map.Grid.Crs?.Name ?? "No CRS"}."),
        new TableBlock(
            ["Class", .. Cell.Numeric("Code", "Pixels", "Share")],
            [.. written.Map.Legend.Classes.Zip(written.Pixels, (entry, pixels) => new[]
            {
                Cell.Of(entry), Cell.Number(entry.Code, "0"), Cell.Count(pixels), Cell.Share(pixels / (double)written.Pixels.Sum()),
            })]),
    ];
}
