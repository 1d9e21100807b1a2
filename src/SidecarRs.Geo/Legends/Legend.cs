namespace SidecarRs.Geo.Legends;

/// <param name="Name">The code itself where the class has no name.</param>
public sealed record LegendClass(long Code, string Name, Colour Colour)
{
    /// <summary>Legends list the classes by this number, and then by code.</summary>
    public int Rank { get; init; }

    public bool IsNamed => Name != $"{Code}";
}

/// <summary>A class whose colour may still have to be chosen.</summary>
internal readonly record struct DraftClass(long Code, string Name, Colour? Colour = null, int Rank = 0);

/// <summary>The classes of samples, a model or a map. A label is an index into them.</summary>
/// <param name="Classes">These are in order of their codes.</param>
/// <param name="CodesAreInvented">The labels were text, so the codes are ours and mean nothing elsewhere.</param>
public sealed record Legend(IReadOnlyList<LegendClass> Classes, bool CodesAreInvented)
{
    public const int MostClasses = 1000;

    /// <summary>The label of a missing pixel, or of a sample without a class.</summary>
    public const int NoLabel = -1;

    // A double, in which maps are read, holds whole numbers of 15 digits exactly.
    private const double LargestCode = 1e15;

    /// <summary>The classes that a from-to map's transitions lead from and to. It is null for any other map.</summary>
    public Legend? Parts { get; init; }

    public int Count => Classes.Count;

    public string[] Names => [.. Classes.Select(entry => entry.Name)];

    /// <summary>The classes with their labels, in the order in which they are shown.</summary>
    public IEnumerable<(int Index, LegendClass Item)> InOrder => Classes.Index().OrderBy(entry => entry.Item.Rank);

    public bool HasNames => Classes.Any(entry => entry.IsNamed);

    public static bool IsCode(double value) => double.IsInteger(value) && Math.Abs(value) < LargestCode;

    /// <summary>Sorts the classes, and chooses a colour for those that have none.</summary>
    public static Legend Of(IEnumerable<(long Code, string Name, Colour? Colour)> classes, bool codesAreInvented) =>
        Of(classes.Select(entry => new DraftClass(entry.Code, entry.Name, entry.Colour)), codesAreInvented);

    /// <summary>The label of the class with this name or, failing that, this code; or <see cref="NoLabel"/>.</summary>
    public int Find(string name)
    {
        int byName = FirstLabel(entry => Labels.AreSame(entry.Name, name));
        return byName != NoLabel ? byName : FirstLabel(entry => $"{entry.Code}" == name.Trim());
    }

    /// <summary>Works as <see cref="Find"/> does, but "wheat" also finds the merged class "wheat + barley".</summary>
    public int FindEvenIfMerged(string name) =>
        Find(name) is not NoLabel and var label
            ? label
            : FirstLabel(entry => entry.Name.Split(" + ").Any(part => Labels.AreSame(part, name)));

    /// <summary>Works as <see cref="Find"/> does, but refuses a name that no class has.</summary>
    public int Require(string name, string parameter)
    {
        int label = Find(name);
        if (label == NoLabel)
        {
            throw new InputException(parameter, $"there is no class '{name}'; choose from {Phrase.Quoted(Names)}.");
        }

        return label;
    }

    public Legend Subset(int[] labels) => this with { Classes = [.. labels.Select(label => Classes[label])] };

    internal static Legend Of(IEnumerable<DraftClass> drafts, bool codesAreInvented)
    {
        DraftClass[] sorted = [.. drafts.OrderBy(draft => draft.Code)];
        Colour[] suggested = Palette.For(Array.ConvertAll(sorted, draft => draft.Name));
        var classes = new LegendClass[sorted.Length];
        foreach (var (label, draft) in sorted.Index())
        {
            classes[label] = new LegendClass(draft.Code, draft.Name, draft.Colour ?? suggested[label])
            {
                Rank = draft.Rank,
            };
        }

        return new Legend(classes, codesAreInvented);
    }

    private int FirstLabel(Func<LegendClass, bool> matches) =>
        Enumerable.Range(0, Count).FirstOrDefault(label => matches(Classes[label]), NoLabel);
}
