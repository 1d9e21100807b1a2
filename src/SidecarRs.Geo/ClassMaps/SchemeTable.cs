using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tables;

namespace SidecarRs.Geo.ClassMaps;

/// <summary>A class scheme as a table that an analyst can edit. Its rows are in the legend's order.</summary>
public static class SchemeTable
{
    public static void Write(Legend legend, Destination destination) =>
        Table.Write(
            destination,
            ["code", "class", "colour"],
            legend.InOrder.Select(one => (object?[])[one.Item.Code, one.Item.Name, one.Item.Colour.ToString()])
        );

    public static ClassScheme Read(Source source, Job job)
    {
        var table = Table.Read(source, job);
        int Column(params string[] names) =>
            Array.FindIndex(table.Columns, column => names.Contains(column, StringComparer.OrdinalIgnoreCase));

        var (code, name, colour) = (
            Column("code", "value"),
            Column("class", "name", "label", "class_name"),
            Column("colour", "color")
        );
        if (code < 0 || name < 0 || table.Rows.Count == 0)
        {
            throw source.Fault(
                $"'{source.Name}' is no class scheme; give it the columns code, class and colour, and a row for each class. It has {Phrase.Quoted(table.Columns)}."
            );
        }

        double[] codes = table.Doubles([code])[0];
        SchemeClass ClassOf(string[] row, int index)
        {
            string text = colour < 0 ? "" : row[colour];
            var parsed = Colour.Parse($"#{text.TrimStart('#')}");
            if (text.Length > 0 && parsed is null)
            {
                throw source.Fault($"'{text}' in '{source.Name}' is no colour; write it as #0a552e.");
            }

            return Legend.IsCode(codes[index]) && row[name].Length > 0
                ? new SchemeClass((long)codes[index], row[name], parsed)
                : throw source.Fault(
                    $"class {index + 1} of '{source.Name}' lacks its name or a whole number as its code; give both."
                );
        }

        SchemeClass[] classes = [.. table.Rows.Select(ClassOf)];
        var repeated = classes
            .CountBy(entry => $"{entry.Code}")
            .Concat(classes.CountBy(entry => Labels.Key(entry.Name)));
        return repeated.FirstOrDefault(count => count.Value > 1).Key is { } twice
            ? throw source.Fault(
                $"'{source.Name}' lists '{twice}' twice; give each class a code and a name of its own."
            )
            : new ClassScheme($"the class scheme '{source.Name}'", classes);
    }
}
