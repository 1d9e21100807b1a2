namespace SidecarRs.Geo.Legends;

/// <param name="OtherNames">A class with one of these names is this class too.</param>
public sealed record SchemeClass(long Code, string Name, Colour? Colour, params string[] OtherNames);

/// <summary>Classes with fixed codes and colours, in the order in which legends list them.</summary>
/// <param name="Title">This names it in a sentence.</param>
public sealed record ClassScheme(string Title, SchemeClass[] Classes)
{
    /// <summary>Its codes are 1, 2, 3 and so on, which a map of any other classes has too.</summary>
    public bool HasCommonCodes { get; init; }

    /// <summary>
    /// Gives each class the code, colour and place of the scheme's class with its name, or with its code if it has no name.
    /// A class keeps its name, since that is how samples are matched with it later.
    /// </summary>
    /// <returns>The new legend, and each old label's new one.</returns>
    public static (Legend Legend, int[] NewLabels) Apply(ClassScheme? scheme, Legend legend, Job job)
    {
        if (scheme is null)
        {
            return (legend, [.. Enumerable.Range(0, legend.Count)]);
        }

        int[] places = scheme.PlacesOf(legend);
        string[] others = [.. legend.Names.Where((_, label) => places[label] < 0)];
        string listed = Phrase.Quoted(scheme.Classes.Select(entry => entry.Name));
        if (others.Length == legend.Count)
        {
            throw new InputException(
                "scheme",
                $"none of the classes {Phrase.Quoted(others)} is in {scheme.Title}; name them as it does: {listed}."
            );
        }

        if (others.Length > 0)
        {
            job.Warn(
                $"No class of {scheme.Title} was left for {Phrase.Quoted(others)}, so they come last, with codes of their own. It has {listed}."
            );
        }

        string[] byCode =
        [
            .. legend
                .Classes.Zip(places)
                .Where(one => !one.First.IsNamed && one.Second >= 0)
                .Select(one => $"{one.First.Code} is '{scheme.Classes[one.Second].Name}'"),
        ];
        if (byCode.Length > 0 && (scheme.HasCommonCodes || others.Length > 0))
        {
            job.Suspect(
                $"Classes without names were matched by their codes: {string.Join(", ", byCode)}. If your codes mean something else, name the classes first."
            );
        }

        long free = Math.Max(scheme.Classes.Max(entry => entry.Code), legend.Classes.Max(entry => entry.Code));
        var taken = scheme.Classes.Select(entry => entry.Colour).OfType<Colour>().ToList();
        DraftClass Draft(LegendClass own, int place)
        {
            var entry = scheme.Classes.ElementAtOrDefault(place);
            bool keepsCode = !legend.CodesAreInvented && scheme.Classes.All(other => other.Code != own.Code);
            string name = own.IsNamed ? own.Name : entry?.Name ?? own.Name;
            var colour = entry?.Colour ?? Palette.For([name], taken)[0];
            taken.Add(colour);
            long code = entry?.Code ?? (keepsCode ? own.Code : ++free);
            return new DraftClass(code, name, colour, Rank: place < 0 ? scheme.Classes.Length : place);
        }

        DraftClass[] drafts = [.. legend.Classes.Zip(places, Draft)];
        var arranged = Legend.Of(drafts, codesAreInvented: false);
        long[] codes = [.. arranged.Classes.Select(entry => entry.Code)];
        return (arranged, Array.ConvertAll(drafts, draft => Array.BinarySearch(codes, draft.Code)));
    }

    /// <summary>No two classes get the same place. The scheme's own name for it comes before any other.</summary>
    private int[] PlacesOf(Legend legend)
    {
        Func<LegendClass, SchemeClass, bool>[] rules =
        [
            (own, entry) => own.IsNamed ? Labels.AreSame(own.Name, entry.Name) : own.Code == entry.Code,
            (own, entry) => entry.OtherNames.Any(name => Labels.AreSame(own.Name.Replace('_', ' '), name)),
        ];
        int[] places = [.. legend.Classes.Select(_ => -1)];
        foreach (var matches in rules)
        {
            foreach (var (label, own) in legend.Classes.Index().Where(one => places[one.Index] < 0))
            {
                int place = Array.FindIndex(Classes, entry => matches(own, entry));
                places[label] = places.Contains(place) ? -1 : place;
            }
        }

        return places;
    }
}
