using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Tables;

/// <summary>What a whole table says of its decimal mark, for a column that leaves it open.</summary>
/// <param name="Shown">All the numbers that can be read in one way only have this mark. It is null if there are none, or of both kinds.</param>
/// <param name="PrefersComma">The file's separator suggests a decimal comma.</param>
internal sealed record NumberStyle(DecimalMark? Shown, bool PrefersComma)
{
    public static NumberStyle Unknown { get; } = new(Shown: null, PrefersComma: false);
}

/// <summary>
/// Reads numbers in the digits of any script, with a decimal point or a decimal comma, and thousands set off by the other.
/// </summary>
internal sealed partial class DecimalMark(char mark, char otherMark)
{
    private const char TypographicMinus = '\u2212';
    private const char FullwidthMinus = '\uFF0D';
    private const char FullwidthPoint = '\uFF0E';
    private const char ArabicDecimalMark = '\u066B';
    private const char ArabicThousandsMark = '\u066C';

    public static DecimalMark Point { get; } = new('.', ',');

    public static DecimalMark Comma { get; } = new(',', '.');

    /// <summary>The first cell that can be read in one way only decides. Where none does, as with 1,234, the rest of the table does.</summary>
    public static DecimalMark Of(IEnumerable<string> cells, NumberStyle style, Source source)
    {
        string? ambiguous = null;
        foreach (string cell in cells.Where(cell => cell.AsSpan().ContainsAny('.', ',')))
        {
            if (ShownBy(cell) is { } shown)
            {
                return shown;
            }

            if (cell.Contains(',') && IsAmbiguous(cell))
            {
                ambiguous ??= cell;
            }
        }

        if (style.Shown is not null || ambiguous is null)
        {
            return style.Shown ?? Point;
        }

        if (style.PrefersComma)
        {
            return Comma;
        }

        throw source.Fault(
            $"the comma in '{ambiguous}' in '{source.Name}' may be a decimal mark or set off thousands; "
                + "save the file with decimal points and no thousands separator."
        );
    }

    /// <summary>Gives the mark of a number that can be read with only one of the two.</summary>
    public static DecimalMark? ShownBy(string cell) =>
        (Point.Parse(cell), Comma.Parse(cell)) switch
        {
            (not null, null) => Point,
            (null, not null) => Comma,
            _ => null,
        };

    public static bool IsAmbiguous(string cell) =>
        (Point.Parse(cell), Comma.Parse(cell)) is (double one, double other) && !one.Equals(other);

    public static bool IsNumberEitherWay(string cell) => Point.Parse(cell) is not null || Comma.Parse(cell) is not null;

    /// <summary>Reads a number. It gives null for a cell that is no number with this mark.</summary>
    public double? Parse(string cell)
    {
        string text = WithoutThousandsSeparators(InAscii(cell).Trim());
        if (text.Contains(otherMark))
        {
            return null;
        }

        return double.TryParse(text.Replace(mark, '.'), NumberStyles.Float, null, out double value) ? value : null;
    }

    private string InAscii(string cell)
    {
        if (Ascii.IsValid(cell))
        {
            return cell;
        }

        string text = Digits.InAscii(TextDirection.WithoutMarks(cell));
        text = text.Replace(FullwidthPoint, '.').Replace(FullwidthMinus, '-');
        return text.Replace(TypographicMinus, '-')
            .Replace(ArabicDecimalMark, mark)
            .Replace($"{ArabicThousandsMark}", "");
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
    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,'’\s])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?$")]
    private static partial Regex InGroupsOfThree();
}
