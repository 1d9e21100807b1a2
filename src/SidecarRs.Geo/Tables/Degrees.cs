using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Tables;

/// <summary>Reads a coordinate in degrees, minutes and seconds, or with the letter of its hemisphere.</summary>
internal static partial class Degrees
{
    private const double Sixty = 60;

    /// <summary>Gives null for a cell that is not written so, such as a plain number.</summary>
    /// <param name="oIsWest">O stands for west in Spanish, Portuguese and French, and for east in German and Dutch.</param>
    public static double? Parse(string cell, bool oIsWest)
    {
        var match = Spelling().Match(Digits.InAscii(TextDirection.WithoutMarks(cell)).Trim());
        double[] parts = [.. match.Groups["part"].Captures.Select(part => double.Parse(part.Value.Replace(',', '.')))];
        string letter = match.Groups["letter"].Value.ToUpperInvariant();
        bool isMarked = letter.Length > 0 || parts.Length > 1 || match.Groups["mark"].Success;
        if (
            !match.Success
            || !isMarked
            || parts.Skip(1).Any(part => part > Sixty)
            || !parts[..^1].All(double.IsInteger)
        )
        {
            return null;
        }

        double size = parts.Select((part, place) => part / Math.Pow(Sixty, place)).Sum();
        bool isNegative = match.Groups["minus"].Success || letter is "S" or "W" || (letter == "O" && oIsWest);
        return isNegative ? -size : size;
    }

    // L is east in Portuguese. A small s after a number marks seconds.
    [GeneratedRegex(
        @"^(?<letter>[NSEWOLnsewol])?\s*((?<minus>[-−])|\+)?\s*"
            + @"((?<part>[0-9]{1,3}([.,][0-9]+)?)(?![0-9.,])\s*(?<mark>[°º˚:'’′´""”″dm]{1,2}|deg|(?<=m\s*[0-9.,]+)s)?\s*){1,3}"
            + "(?<letter>[NSEWOLnsewol])?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Spelling();
}
