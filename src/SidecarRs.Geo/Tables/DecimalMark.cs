using System.Globalization;
using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Tables;

/// <summary>
/// Reads numbers written with a decimal point or a decimal comma, and thousands set off by the other.
/// </summary>
internal sealed partial class DecimalMark(char mark, char otherMark)
{
    private const char TypographicMinus = '\u2212';

    public static DecimalMark Point { get; } = new('.', ',');

    public static DecimalMark Comma { get; } = new(',', '.');

    /// <summary>The first cell that can be read in one way only decides for the whole file.</summary>
    /// <param name="prefersComma">Decides where no cell does, as when the only comma is in 1,234.</param>
    public static DecimalMark Of(IEnumerable<string> cells, bool prefersComma, Source source)
    {
        string? ambiguous = null;
        foreach (string cell in cells.Where(cell => cell.AsSpan().ContainsAny('.', ',')))
        {
            bool readsWithPoint = Point.Parse(cell) is not null;
            bool readsWithComma = Comma.Parse(cell) is not null;
            if (readsWithPoint != readsWithComma)
            {
                return readsWithPoint ? Point : Comma;
            }

            if (readsWithComma && cell.Contains(','))
            {
                ambiguous ??= cell;
            }
        }

        if (ambiguous is null)
        {
            return Point;
        }

        if (prefersComma)
        {
            return Comma;
        }

        throw source.Fault(
            $"the comma in '{ambiguous}' in '{source.Name}' may be a decimal mark or set off thousands; "
                + "save the file with decimal points and no thousands separator."
        );
    }

    public static bool IsNumberEitherWay(string cell) => Point.Parse(cell) is not null || Comma.Parse(cell) is not null;

    /// <summary>Reads a number. It gives null for a cell that is no number with this mark.</summary>
    public double? Parse(string cell)
    {
        string text = WithoutThousandsSeparators(cell.Trim().Replace(TypographicMinus, '-'));
        if (text.Contains(otherMark))
        {
            return null;
        }

        return double.TryParse(text.Replace(mark, '.'), NumberStyles.Float, null, out double value) ? value : null;
    }

    private string WithoutThousandsSeparators(string text)
    {
        var match = InGroupsOfThree().Match(text);
        if (!match.Success)
        {
            return text;
        }

        string separator = match.Groups[1].Value;
        return separator[0] == mark ? text : text.Replace(separator, "");
    }

    // As 1,234.5, 1.234,5, 1'234 or 1 234 567: the same separator throughout, which is captured, and another
    // before any decimals.
    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,'\s])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?$")]
    private static partial Regex InGroupsOfThree();
}
