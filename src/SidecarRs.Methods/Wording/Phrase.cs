namespace SidecarRs.Methods.Wording;

/// <summary>Wording that messages share.</summary>
public static class Phrase
{
    public static string Count(long count, string noun, string? plural = null) =>
        $"{count:N0} {(count == 1 ? noun : plural ?? noun + "s")}";

    public static string List(IEnumerable<string> items, int most = 16)
    {
        string[] all = [.. items];
        if (all.Length == 0)
        {
            return "none";
        }

        string shown = string.Join(", ", all.Take(most));
        return all.Length <= most ? shown : $"{shown} and {all.Length - most:N0} more";
    }

    /// <summary>Gives a label without its first capital, unless its first word is an abbreviation.</summary>
    public static string InSentence(string label) =>
        label is [var first, var second, ..] && char.IsLower(second)
            ? char.ToLowerInvariant(first) + label[1..]
            : label;

    public static string Quoted(IEnumerable<string> items) => List(items.Select(item => $"'{item}'"));

    /// <summary>Removes the control characters that XML forbids and terminals obey.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) || letter >= '\uFFFE' ? ' ' : letter));
}
