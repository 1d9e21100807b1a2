namespace SidecarRs.Geo.Legends;

/// <summary>The colours in which an analyst shows a layer's classes, as in "samples.gpkg|colours=forest:0a552e,water:2166ac".</summary>
internal static class GivenColours
{
    /// <summary>A class is found by its name or code, which may be percent-encoded. Those that the legend lacks are passed over.</summary>
    public static Legend ApplyTo(Legend legend, Source source)
    {
        if (source.Colours is not { } given)
        {
            return legend;
        }

        var classes = legend.Classes.ToArray();
        var coloured = new HashSet<int>();
        foreach (string entry in given.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            if (entry.Split(':') is not [var name, var digits] || Colour.Parse($"#{digits}") is not { } colour)
            {
                throw source.Fault($"'{entry}' is no class with its colour; write it as forest:0a552e.");
            }

            int label = legend.Find(Uri.UnescapeDataString(name));
            if (label != Legend.NoLabel)
            {
                classes[label] = classes[label] with { Colour = colour };
                coloured.Add(label);
            }
        }

        // Any other class must not look like one of these.
        Colour[] taken = [.. coloured.Select(label => classes[label].Colour)];
        foreach (var (label, entry) in legend.Classes.Index())
        {
            if (!coloured.Contains(label) && taken.Contains(entry.Colour))
            {
                classes[label] = entry with
                {
                    Colour = Palette.For([entry.Name], classes.Select(one => one.Colour))[0],
                };
            }
        }

        return legend with
        {
            Classes = classes,
        };
    }
}
