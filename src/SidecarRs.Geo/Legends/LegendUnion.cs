namespace SidecarRs.Geo.Legends;

/// <summary>
/// The classes of a map and of its reference in one list. The map's come first, so its labels stay valid.
/// </summary>
/// <param name="OfReference">This gives each label of the reference its index in <paramref name="Classes"/>.</param>
public sealed record LegendUnion(IReadOnlyList<LegendClass> Classes, int[] OfReference)
{
    /// <summary>Matches by name where both sides have names, otherwise by code, and never by position.</summary>
    /// <param name="betweenMaps">The reference is a second map, which may have classes of its own.</param>
    public static LegendUnion Of(Legend map, Legend reference, string parameter, Job job, bool betweenMaps = false)
    {
        int[] byName = Match(map, reference, entry => Labels.Key(entry.Name));
        bool useNames = ShouldMatchByName(map, reference, byName);
        int[] matches = useNames ? byName : Match(map, reference, entry => $"{entry.Code}");
        if (matches.All(match => match == Legend.NoLabel))
        {
            throw new InputException(parameter, NothingMatches(map, reference, betweenMaps));
        }

        bool codesMayDiffer = map.HasNames && (map.CodesAreInvented || reference.HasNames);
        if (!useNames && codesMayDiffer)
        {
            job.Warn(MatchedByCode(map, betweenMaps));
        }

        var union = AppendUnmatched(map, reference, matches);
        if (union.Classes.Count > map.Count)
        {
            job.Warn(OnlyInReference(union.Classes.Skip(map.Count), betweenMaps));
        }

        return union;
    }

    /// <summary>Gives each class of the reference the label of the map's class with the same key, if there is one.</summary>
    private static int[] Match(Legend map, Legend reference, Func<LegendClass, string> keyOf)
    {
        var labelsByKey = Enumerable.Range(0, map.Count).ToLookup(label => keyOf(map.Classes[label]));
        int[] matches = new int[reference.Count];
        foreach (var (index, entry) in reference.Classes.Index())
        {
            // Where several classes share a name, the code tells them apart.
            var namesakes = labelsByKey[keyOf(entry)];
            int first = namesakes.FirstOrDefault(Legend.NoLabel);
            matches[index] = namesakes.FirstOrDefault(label => map.Classes[label].Code == entry.Code, first);
        }

        return matches;
    }

    private static bool ShouldMatchByName(Legend map, Legend reference, int[] byName)
    {
        if (reference.CodesAreInvented)
        {
            return true;
        }

        LegendClass[] matched = [.. reference.Classes.Where((_, label) => byName[label] != Legend.NoLabel)];
        bool shareAName = map.HasNames && matched.Any(entry => entry.IsNamed);

        // The names of a map with invented codes may be numbers, and then they match the reference's codes.
        return shareAName || (map.CodesAreInvented && matched.Length > 0);
    }

    private static LegendUnion AppendUnmatched(Legend map, Legend reference, int[] matches)
    {
        List<LegendClass> classes = [.. map.Classes];
        int[] ofReference = [.. matches];
        foreach (var (label, entry) in reference.Classes.Index())
        {
            if (matches[label] != Legend.NoLabel)
            {
                continue;
            }

            bool needsNewCode = reference.CodesAreInvented || classes.Any(other => other.Code == entry.Code);
            long code = needsNewCode ? classes.Max(other => other.Code) + 1 : entry.Code;
            ofReference[label] = classes.Count;
            classes.Add(entry with { Code = code });
        }

        return new LegendUnion(classes, ofReference);
    }

    private static string NothingMatches(Legend map, Legend reference, bool betweenMaps)
    {
        string own = Phrase.Quoted(reference.Names);
        string others = Phrase.Quoted(map.Names);
        if (betweenMaps)
        {
            return $"its classes ({own}) match none of the other map's ({others}); "
                + "give maps with the same class names or codes.";
        }

        return $"its classes ({own}) match none of the map's ({others}); "
            + "choose the field that holds the same names or codes.";
    }

    private static string MatchedByCode(Legend map, bool betweenMaps)
    {
        string codes = Phrase.List(map.Classes.Select(entry => $"{entry.Code} = '{entry.Name}'"));
        if (betweenMaps)
        {
            return $"The maps share no class name, so their classes were matched by code: {codes}. "
                + "If they number the classes differently, the result is wrong.";
        }

        return $"The reference has none of the map's class names, so its codes were read as the map's: {codes}. "
            + "If it numbers the classes otherwise, the accuracy is wrong; use a field with the class names.";
    }

    private static string OnlyInReference(IEnumerable<LegendClass> classes, bool betweenMaps)
    {
        string names = Phrase.Quoted(classes.Select(entry => entry.Name));
        return betweenMaps
            ? $"Only the second map has {names}; check that this is no other spelling of a class of the first."
            : $"The reference has classes that the map lacks, whose samples all count as errors: {names}.";
    }
}
