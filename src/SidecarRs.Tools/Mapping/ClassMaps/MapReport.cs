using SidecarRs.Geo.ClassMaps;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Mapping.ClassMaps;

internal static class MapReport
{
    private const string AreasAreAsMapped =
        "These hectares are the map's, errors and all. For areas to publish, with intervals, draw points with 'design-sample' and give them to 'assess'.";

    public static IEnumerable<Block> Blocks(WrittenMap written, Job job)
    {
        var picture = new Picture(MapPicture.Of(written.Map, job), written.Map.Grid, Caption(written));

        double classified = written.Pixels.Sum();
        string[] hectares = written.Hectares is null ? [] : ["Hectares"];
        var table = new TableBlock(["Class", .. Cell.Numeric(["Code", "Pixels", "Share", .. hectares])]);
        foreach (var (label, entry) in written.Map.Legend.InOrder)
        {
            long pixels = written.Pixels[label];
            Cell[] area = written.Hectares is null ? [] : [Cell.Number(written.Hectares[label], "#,0.00")];
            table.AddRow([
                Cell.Of(entry),
                Cell.Number(entry.Code, "0"),
                Cell.Count(pixels),
                Cell.Share(pixels / classified),
                .. area,
            ]);
        }

        Block[] caution = written.Hectares is null ? [] : [new Paragraph(AreasAreAsMapped)];
        return [new Heading("Map"), picture, table, .. caution, .. written.Objects?.Blocks() ?? []];
    }

    /// <summary>For a map of only some of the pixels, whose counts would mislead.</summary>
    public static IEnumerable<Block> OfOverview(WrittenMap thinned, Job job)
    {
        const string Caption = "From an evenly spread sample of the pixels, without the mask.";
        var picture = new Picture(MapPicture.Of(thinned.Map, job), thinned.Map.Grid, Caption);
        var key = thinned.Map.Legend.Classes.Select(entry => new[] { Cell.Of(entry) });
        return [new Heading("Map"), picture, new TableBlock(["Class"], [.. key])];
    }

    private static string Caption(WrittenMap written)
    {
        var grid = written.Map.Grid;
        List<string> sentences =
        [
            $"{grid.Width:N0} × {grid.Height:N0} pixels, of which {written.NodataPixels:N0} are nodata.",
            grid.Crs is null ? "It has no CRS." : $"CRS: {grid.Crs.Name}.",
        ];
        if (written.UnclassifiedPixels > 0)
        {
            sentences.Add($"{written.UnclassifiedPixels:N0} of the nodata pixels are below the lowest confidence.");
        }

        if (written.UnlikeShare is double unlike)
        {
            sentences.Add(UnlikeShare.Describe(unlike));
        }

        return string.Join(' ', sentences);
    }
}
