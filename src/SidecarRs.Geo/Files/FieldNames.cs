namespace SidecarRs.Geo.Files;

/// <summary>The name of a field, with the parameter that gave it.</summary>
public sealed record Field(string Parameter, string? Name);

/// <summary>Finds the fields of layers and the columns of tables as people type them.</summary>
public static class FieldNames
{
    /// <summary>The exact name wins; otherwise case and spaces at the ends do not matter.</summary>
    public static int Find(string[] fields, Field wanted, Source source)
    {
        if (wanted.Name is null)
        {
            throw new InputException(
                wanted.Parameter,
                $"no field was chosen, and which is meant cannot be told; give the one that holds the classes in '{source.Name}': {Phrase.Quoted(fields)}."
            );
        }

        int index = Array.IndexOf(fields, wanted.Name);
        if (index < 0)
        {
            string name = wanted.Name.Trim();
            index = Array.FindIndex(fields, field => field.Trim().Equals(name, StringComparison.OrdinalIgnoreCase));
        }

        if (index < 0)
        {
            throw new InputException(
                wanted.Parameter,
                $"'{source.Name}' has no field '{wanted.Name}'; choose one of {Phrase.Quoted(fields)}."
            );
        }

        return index;
    }

    /// <summary>The name, with as many underscores after it as make it new.</summary>
    public static string Unused(string name, IReadOnlyCollection<string> taken)
    {
        while (taken.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            name += "_";
        }

        return name;
    }
}
