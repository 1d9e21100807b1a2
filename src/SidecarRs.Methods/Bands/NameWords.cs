using System.Text.RegularExpressions;

namespace SidecarRs.Methods.Bands;

/// <summary>Takes the names of files apart into words.</summary>
public static partial class NameWords
{
    public static string[] Of(string name) => [.. Word().Matches(name).Select(word => word.Value)];

    /// <summary>Gives each name's words without those that all the names share: "VV" for "S1_VV" beside "S1_VH".</summary>
    public static string[][] Distinctive(IReadOnlyList<string> names)
    {
        string[][] words = [.. names.Select(Of)];
        bool IsShared(string word) => words.Length > 1 && words.All(ofName => Has(ofName, word));

        return Array.ConvertAll(words, ofName => Array.FindAll(ofName, word => !IsShared(word)));
    }

    public static bool Has(string[] words, string word) => words.Contains(word, StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex(@"[\p{L}\p{M}\p{N}]+")]
    private static partial Regex Word();
}
