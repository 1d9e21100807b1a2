using System.Text.RegularExpressions;

namespace SidecarRs.Methods.Wording;

/// <summary>Keeps right-to-left names from turning round the arrows, quotes and numbers beside them.</summary>
public static partial class TextDirection
{
    private const string LeftToRight = "\u200E";
    private const string RightToLeftLetter = @"[\u0590-\u08FF\uFB1D-\uFDFF\uFE70-\uFEFC]";

    /// <summary>Two names that are shown in this order, whatever their scripts.</summary>
    public static string Join(string first, string separator, string second) =>
        RightToLeft().IsMatch(first)
            ? LeftToRight + first + LeftToRight + separator + second
            : first + separator + second;

    /// <summary>Resumes left to right after each name of a sentence that is written from right to left, quoted or not.</summary>
    public static string InSentence(string text) => RightToLeftName().Replace(text, "$0" + LeftToRight);

    /// <summary>The marks are invisible, so they cannot tell two names apart.</summary>
    public static string WithoutMarks(string text) => Marks().Replace(text, "");

    [GeneratedRegex(RightToLeftLetter)]
    private static partial Regex RightToLeft();

    [GeneratedRegex(
        $@"(?<!\w)'[^']*{RightToLeftLetter}[^']*'(?!\w)|{RightToLeftLetter}(?:[ \u200C]*{RightToLeftLetter})*"
    )]
    private static partial Regex RightToLeftName();

    [GeneratedRegex(@"[\u200E\u200F\u202A-\u202E\u2066-\u2069]")]
    private static partial Regex Marks();
}
