namespace SidecarRs.Geo.Legends;

/// <summary>Legends whose classes are transitions from one class to another.</summary>
public static class ChangeLegend
{
    private const string Arrow = " → ";
    private const string AnyClass = "*";

    // Two codes below this still read well side by side.
    private const long ReadableCodeLimit = 10_000;
    private const int FewestDigitsPerCode = 2;

    /// <summary>How a rule may spell its arrow. The first that occurs in it counts.</summary>
    private static readonly string[] ArrowSpellings = ["→", "->", ">"];

    public static Legend Binary { get; } =
        new(
            [new(0, "unchanged", Colour.FromRgb(0xe4e8ed)), new(1, "changed", Colour.FromRgb(0xcc3311))],
            CodesAreInvented: false
        );

    /// <summary>The number of the transition between two labels: its cell in a from-to matrix, row by row.</summary>
    public static int Transition(int from, int to, int classCount) => (from * classCount) + to;

    /// <param name="parts">The classes that the transitions lead from and to.</param>
    /// <returns>
    /// The legend, and each possible transition's label in it; <see cref="Legend.NoLabel"/> for those not given.
    /// </returns>
    public static (Legend Legend, int[] LabelOf) Of(Legend parts, IEnumerable<int> transitions)
    {
        // A transition's code reads as its two classes' codes side by side: 103 is from 1 to 3.
        long[] codes = ReadableCodes(parts);
        int digits = Math.Max(FewestDigitsPerCode, $"{codes.Max()}".Length);
        long placeOfFrom = (long)Math.Pow(10, digits);

        var entries = new List<(int Transition, LegendClass Class)>();
        int[] occurring = [.. transitions.Distinct().Order()];
        var colours = new ChangeColours(parts);
        foreach (
            int transition in occurring.OrderBy(transition => transition / parts.Count != transition % parts.Count)
        )
        {
            var (from, to) = Math.DivRem(transition, parts.Count);
            long code = (codes[from] * placeOfFrom) + codes[to];
            string name = TextDirection.Join(parts.Classes[from].Name, Arrow, parts.Classes[to].Name);
            entries.Add((transition, new LegendClass(code, name, colours.Next(from, to))));
        }

        var classes = new List<LegendClass>();
        int[] labelOf = new int[parts.Count * parts.Count];
        Array.Fill(labelOf, Legend.NoLabel);
        foreach (var entry in entries.OrderBy(entry => entry.Class.Code))
        {
            labelOf[entry.Transition] = classes.Count;
            classes.Add(entry.Class);
        }

        return (new Legend(classes, CodesAreInvented: true) { Parts = parts }, labelOf);
    }

    /// <summary>Which transitions some rules such as "building -> water" name; * stands for any class.</summary>
    public static bool[] Select(Legend parts, IEnumerable<string> rules, string parameter)
    {
        bool[] named = new bool[parts.Count * parts.Count];
        foreach (string rule in rules)
        {
            var (fromName, toName) = SplitAtArrow(rule, parameter);
            int[] fromLabels = LabelsCalled(fromName, parts, parameter);
            int[] toLabels = LabelsCalled(toName, parts, parameter);
            foreach (int from in fromLabels)
            {
                foreach (int to in toLabels)
                {
                    named[Transition(from, to, parts.Count)] = true;
                }
            }
        }

        return named;
    }

    /// <summary>The classes' own codes, or 1 to n if any of those is negative or long.</summary>
    private static long[] ReadableCodes(Legend parts)
    {
        bool readable = parts.Classes.All(entry => entry.Code is >= 0 and < ReadableCodeLimit);
        return [.. parts.Classes.Select((entry, label) => readable ? entry.Code : label + 1)];
    }

    private static (string From, string To) SplitAtArrow(string rule, string parameter)
    {
        string? arrow = Array.Find(ArrowSpellings, rule.Contains);
        if (arrow is not null && rule.Split(arrow, StringSplitOptions.TrimEntries) is [var from, var to])
        {
            return (from, to);
        }

        throw new InputException(
            parameter,
            $"'{rule}' is not a transition; write it as 'building -> water', or 'building -> *' for any class."
        );
    }

    private static int[] LabelsCalled(string name, Legend parts, string parameter) =>
        name == AnyClass ? [.. Enumerable.Range(0, parts.Count)] : [parts.Require(name, parameter)];
}
