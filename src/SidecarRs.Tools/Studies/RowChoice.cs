namespace SidecarRs.Tools.Studies;

/// <summary>Lets the analyst say which row of a study's table makes the map.</summary>
internal sealed record RowChoice
{
    [Parameter(
        "Row to map",
        "Its number in the report's table, counted from the top, or its name. By default the best row.",
        Advanced = true
    )]
    public string? Row { get; init; }

    /// <summary>Gives the name of the chosen row, or null if the best is wanted.</summary>
    public string? Among(IEnumerable<string> rows)
    {
        if (Row is null)
        {
            return null;
        }

        string[] names = [.. rows];
        string? found = int.TryParse(Row, out int number)
            ? names.ElementAtOrDefault(number - 1)
            : Array.Find(names, name => name.Equals(Row.Trim(), StringComparison.OrdinalIgnoreCase));
        return found
            ?? throw new InputException(
                "row",
                $"the table has no row '{Row}'; give a number from 1 to {names.Length}, or one of {Phrase.Quoted(names)}."
            );
    }
}
