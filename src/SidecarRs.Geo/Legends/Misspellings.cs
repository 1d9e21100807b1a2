namespace SidecarRs.Geo.Legends;

/// <summary>Points out class names that are one slip of the finger apart. They stay two classes, since they may be.</summary>
internal static class Misspellings
{
    // Shorter words are often different ones: "oat" and "oak", "rice" and "rock".
    private const int ShortestWord = 5;

    public static void WarnOf(IEnumerable<string> names, Job job)
    {
        var classes = names.Select(name => (Name: name, Words: Labels.Key(name).Split(' ', '_', '-'))).ToArray();
        foreach (var (index, first) in classes.Index())
        {
            foreach (var second in classes[(index + 1)..].Where(second => DifferInOneWord(first.Words, second.Words)))
            {
                job.Warn(
                    $"The labels '{first.Name}' and '{second.Name}' differ by one letter, and count as two classes; if one is a slip, correct it."
                );
            }
        }
    }

    private static bool DifferInOneWord(string[] first, string[] second)
    {
        var different = first.Zip(second).Where(pair => pair.First != pair.Second).Take(2).ToArray();
        return first.Length == second.Length && different is [var words] && AreOneSlipApart(words.First, words.Second);
    }

    /// <summary>A letter is added, changed, or swapped with the next. A digit tells classes apart on purpose.</summary>
    private static bool AreOneSlipApart(string first, string second)
    {
        if (Math.Max(first.Length, second.Length) < ShortestWord)
        {
            return false;
        }

        int sameAtStart = first.AsSpan().CommonPrefixLength(second);
        string one = first[sameAtStart..];
        string other = second[sameAtStart..];
        int sameAtEnd = one.Reverse().Zip(other.Reverse()).TakeWhile(pair => pair.First == pair.Second).Count();
        one = one[..^sameAtEnd];
        other = other[..^sameAtEnd];

        bool isSwap = one.Length == 2 && one.Reverse().SequenceEqual(other);
        return (isSwap || (one.Length <= 1 && other.Length <= 1)) && (one + other).All(char.IsLetter);
    }
}
