namespace SidecarRs.Geo.Legends;

/// <summary>The names that an analyst gives to a map's codes, as in "map.tif|names=1:forest,2:water".</summary>
internal static class GivenNames
{
    /// <summary>A class that has a name keeps it, since samples and validation points are matched by it.</summary>
    public static Legend ApplyTo(Legend legend, Source source)
    {
        var classes = legend.Classes.ToArray();
        foreach (string entry in (source.ClassNames ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            if (entry.Split(':') is not [var code, { Length: > 0 } encoded])
            {
                throw source.Fault($"'{entry}' is no code with its name; write it as 1:forest.");
            }

            int label = Array.FindIndex(classes, one => !one.IsNamed && one.Name == code.Trim());
            string name = Uri.UnescapeDataString(encoded);
            if (label >= 0)
            {
                bool isTaken = classes.Any(one => Labels.AreSame(one.Name, name));
                classes[label] = classes[label] with { Name = isTaken ? $"{name} ({code})" : name };
            }
        }

        return legend with
        {
            Classes = classes,
        };
    }
}
