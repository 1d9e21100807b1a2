namespace SidecarRs.Geo.Legends;

/// <summary>The classes of a map and of its reference in one list. The map's come first, so its labels stay valid.</summary>
/// <param name="OfReference">For each label of the reference, its index in <paramref name="Classes"/>.</param>
public sealed record LegendUnion(IReadOnlyList<LegendClass> Classes, int[] OfReference)
{
    /// <summary>Matches by name where both sides have names, otherwise by code, and never by position.</summary>
    public static LegendUnion Of(Legend map, Legend reference, string parameter, Job job)
    {
        int[] Match(Func<LegendClass, string> key)
        {
            string[] keys = [.. map.Classes.Select(key)];

            // Where several classes share a name, the code tells them apart.
            return [.. reference.Classes.Select(entry => Enumerable.Range(0, keys.Length).Where(label => keys[label] == key(entry))
                .OrderBy(label => map.Classes[label].Code != entry.Code).FirstOrDefault(-1))];
        }

        int[] byName = Match(entry => Labels.Key(entry.Name));
        bool useNames = reference.CodesAreInvented || (map.HasNames && reference.HasNames && reference.Classes.Where((entry, label) => entry.IsNamed && byName[label] >= 0).Any())
            || (map.CodesAreInvented && byName.Any(match => match >= 0));
        int[] matches = useNames ? byName : Match(entry => $"{entry.Code}");
        if (matches.All(match => match < 0))
        {
            throw new InputException(
                parameter, $"its classes ({Phrase.Quoted(reference.Names)}) match none of the map's ({Phrase.Quoted(map.Names)}); choose the field that holds the same names or codes.");
        }

        if (!useNames && map.HasNames && (map.CodesAreInvented || reference.HasNames))
        {
            job.Warn($"The reference has none of the map's class names, so its codes were read as the map's: {Phrase.List(map.Classes.Select(entry => $"{entry.Code} = '{entry.Name}'"))}. "
                + "If it numbers the classes otherwise, the accuracy is wrong; use a field with the class names.");
        }

        var classes = map.Classes.ToList();
        foreach (var (label, entry) in reference.Classes.Index().Where(entry => matches[entry.Index] < 0))
        {
            matches[label] = classes.Count;
            classes.Add(reference.CodesAreInvented || classes.Any(other => other.Code == entry.Code) ? entry with { Code = classes.Max(other => other.Code) + 1 } : entry);
        }

        if (classes.Count > map.Count)
        {
            job.Warn($"The reference has classes that the map lacks, whose samples all count as errors: {Phrase.Quoted(classes.Skip(map.Count).Select(entry => entry.Name))}.");
        }

        return new LegendUnion(classes, matches);
    }
}
