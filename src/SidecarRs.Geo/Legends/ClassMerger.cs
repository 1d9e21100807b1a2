namespace SidecarRs.Geo.Legends;

/// <summary>Joins classes by rules such as "wheat + barley" or "cereal = wheat + barley".</summary>
public static class ClassMerger
{
    private const string Parameter = "merge";

    /// <param name="mayLack">Reference samples need not have every class that a rule names.</param>
    /// <returns>
    /// The new legend, in which a merged class has the lowest code of its parts; and each old label's new one.
    /// </returns>
    public static (Legend Legend, int[] NewLabels) Apply(
        Legend legend,
        IReadOnlyList<string> rules,
        bool mayLack,
        bool mayRename = false
    )
    {
        if (rules.Count == 0)
        {
            return (legend, [.. Enumerable.Range(0, legend.Count)]);
        }

        // What each old class becomes. Colours are chosen anew, since they follow the names.
        DraftClass[] targets = [.. legend.Classes.Select(entry => new DraftClass(entry.Code, entry.Name))];
        var alreadyMerged = new HashSet<int>();
        foreach (string rule in rules)
        {
            var (name, parts) = Parse(rule, mayRename);
            int[] labels = LabelsOf(parts, legend, mayLack);
            if (alreadyMerged.Overlaps(labels) || IsNameOfAnother(name, labels, targets))
            {
                throw new InputException(
                    Parameter,
                    $"'{rule}' takes a class or a name that is used elsewhere; "
                        + "name each class in one rule, and give the result a name of its own."
                );
            }

            alreadyMerged.UnionWith(labels);
            foreach (int label in labels)
            {
                targets[label] = new DraftClass(labels.Min(part => legend.Classes[part].Code), name);
            }
        }

        var merged = Legend.Of(targets.Distinct(), legend.CodesAreInvented);
        long[] codes = [.. merged.Classes.Select(entry => entry.Code)];
        return (merged, Array.ConvertAll(targets, target => Array.BinarySearch(codes, target.Code)));
    }

    /// <summary>Recodes a finished map. A rule may also rename one class, and a merged class has the colour of its lowest code.</summary>
    public static (Legend Legend, int[] NewLabels) Recode(Legend legend, IReadOnlyList<string> rules)
    {
        var (merged, newLabels) = Apply(legend, rules, mayLack: false, mayRename: true);
        var byCode = legend.Classes.ToDictionary(entry => entry.Code);
        return (
            merged with
            {
                Classes = [.. merged.Classes.Select(entry => byCode[entry.Code] with { Name = entry.Name })],
            },
            newLabels
        );
    }

    private static (string Name, string[] Parts) Parse(string rule, bool mayRename)
    {
        string[] sides = rule.Split('=', 2, StringSplitOptions.TrimEntries);
        string[] parts = sides[^1].Split('+', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (parts.Length < (mayRename && sides.Length == 2 ? 1 : 2) || sides[0].Length == 0)
        {
            throw new InputException(
                Parameter,
                $"'{rule}' joins no classes; write it as 'wheat + barley' or 'cereal = wheat + barley'."
            );
        }

        string name = sides.Length == 2 ? sides[0] : string.Join(" + ", parts);
        return (name, parts);
    }

    private static int[] LabelsOf(string[] names, Legend legend, bool mayLack)
    {
        var labels = names.Select(name => mayLack ? legend.Find(name) : legend.Require(name, Parameter));
        return [.. labels.Where(label => label != Legend.NoLabel).Distinct()];
    }

    private static bool IsNameOfAnother(string name, int[] ownLabels, DraftClass[] targets)
    {
        var others = targets.Where((_, label) => !ownLabels.Contains(label));
        return others.Any(other => Labels.AreSame(other.Name, name));
    }
}
