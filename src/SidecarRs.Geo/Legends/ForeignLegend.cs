using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Legends;

/// <summary>The names that other programs give the values of a class map, wherever each keeps them.</summary>
internal static partial class ForeignLegend
{
    /// <summary>Reads the classes by code. Category names come first, then ENVI's header, GDAL's attribute table, and ArcGIS's.</summary>
    public static Dictionary<long, DraftClass> Read(RasterFile file)
    {
        string[] listed = file.CategoryNames is { Length: > 0 } categories ? categories : file.EnviList("class names");
        var byPosition = listed.Select((name, code) => new DraftClass(code, name.Trim(), Colour: null));
        var classes =
            listed.Length > 0 ? byPosition : FromTable(file.Attributes) ?? FromTable(ArcGisTable(file.Source)) ?? [];
        return classes
            .Where(entry => entry.Name.Length > 0)
            .DistinctBy(entry => entry.Code)
            .ToDictionary(entry => entry.Code);
    }

    /// <summary>The name of class 0, if it says that those pixels have no class, as ENVI's and ERDAS's does.</summary>
    public static string? NameOfUnlabelled(RasterFile file) =>
        Read(file).GetValueOrDefault(0).Name is { } name && Unlabelled().IsMatch(name) ? name : null;

    /// <summary>Reads a table's classes. It gives null if the table has no column of names.</summary>
    private static List<DraftClass>? FromTable(AttributeTable? table)
    {
        AttributeColumn? Find(ColumnUsage usage, string name) =>
            Array.Find(table?.Columns ?? [], column =>
                column.Usage == usage || column.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
            );

        if (table is null || NameColumn(table) is not { } names)
        {
            return null;
        }

        var values = Find(ColumnUsage.Value, "Value");
        AttributeColumn?[] channels =
        [
            Find(ColumnUsage.Red, "Red"),
            Find(ColumnUsage.Green, "Green"),
            Find(ColumnUsage.Blue, "Blue"),
        ];
        var classes = new List<DraftClass>();
        foreach (var (row, name) in names.Cells.Index())
        {
            double code = values is null ? table.FirstValue + row : Number(values.Cells[row]);
            if (Legend.IsCode(code))
            {
                classes.Add(new DraftClass((long)code, name.Trim(), ColourIn(channels, row)));
            }
        }

        return classes;
    }

    /// <summary>Names differ for every class. Among such columns, a mark or a heading decides, and otherwise the shorter words.</summary>
    private static AttributeColumn? NameColumn(AttributeTable table)
    {
        static bool HoldsWords(AttributeColumn column) =>
            column.Cells.Any(cell => cell.Length > 0 && double.IsNaN(Number(cell)));

        AttributeColumn[] worded = Array.FindAll(table.Columns, HoldsWords);
        static bool TellsAllApart(AttributeColumn column)
        {
            string[] filled = Array.FindAll(column.Cells, cell => cell.Length > 0);
            return filled.Distinct().Count() == filled.Length && filled.Length > 1 && !filled[0].StartsWith('#');
        }

        var named = worded
            .Where(column => column.Usage == ColumnUsage.Name)
            .Concat(worded.Where(column => NameHeading().IsMatch(column.Name)));
        var telling = worded.Where(TellsAllApart).OrderBy(column => column.Cells.Average(cell => cell.Length));
        return named.FirstOrDefault(TellsAllApart)
            ?? telling.FirstOrDefault()
            ?? named.FirstOrDefault()
            ?? (worded.Length == 1 ? worded[0] : null);
    }

    /// <summary>ArcGIS writes colours from 0 to 255 or from 0 to 1.</summary>
    private static Colour? ColourIn(AttributeColumn?[] channels, int row)
    {
        double[] levels = Array.ConvertAll(channels, channel =>
            channel is null ? double.NaN : Number(channel.Cells[row])
        );
        if (!levels.All(level => level is >= 0 and <= byte.MaxValue))
        {
            return null;
        }

        double factor = levels.All(level => level <= 1) ? byte.MaxValue : 1;
        byte[] bytes = Array.ConvertAll(levels, level => (byte)Math.Round(level * factor));
        return new Colour(bytes[0], bytes[1], bytes[2]);
    }

    private static double Number(string text) => double.TryParse(text, out double value) ? value : double.NaN;

    /// <summary>Reads map.tif.vat.dbf, or gives null if there is none.</summary>
    private static AttributeTable? ArcGisTable(Source raster)
    {
        var table = raster.Beside(raster.Name + ".vat.dbf");
        if (raster.IsRemote || (!raster.IsPlainPath && raster.Archive is null) || !table.Exists)
        {
            return null;
        }

        // An encoding that the analyst gave for the raster is meant for its names.
        using var layer = new VectorFile(table with { Location = table.Path + raster.Location[raster.Path.Length..] });
        var rows = layer.Read(
            [.. Enumerable.Range(0, layer.Fields.Length)],
            new Job(Listener: null, Threads: 1, CancellationToken.None)
        );
        var columns = layer.Fields.Select(
            (name, field) => new AttributeColumn(name, ColumnUsage.Generic, [.. rows.Select(row => row.Values[field])])
        );
        return new AttributeTable([.. columns]);
    }

    [GeneratedRegex(
        "^(class_?names?|class|classes|name|label|category|land_?(cover|use).*|cover|desc(ription)?)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NameHeading();

    [GeneratedRegex("^(un(classified|label+ed|defined)|no[ _]?data)$", RegexOptions.IgnoreCase)]
    private static partial Regex Unlabelled();
}
