using SidecarRs.Geo.Legends;

namespace SidecarRs.Tools.Framework.Reporting;

internal enum Emphasis
{
    None,
    Right,
    Wrong,
    Total,
}

/// <param name="Swatch">A colour to show before the text.</param>
internal sealed record Cell(
    string Text,
    bool IsNumber = false,
    Emphasis Emphasis = Emphasis.None,
    string? Swatch = null
)
{
    /// <summary>The classes of the template's style sheet.</summary>
    public string Style
    {
        get
        {
            string alignment = IsNumber ? "number" : "";
            string emphasis = Emphasis == Emphasis.None ? "" : Emphasis.ToString().ToLowerInvariant();
            return $"{alignment} {emphasis}".Trim();
        }
    }

    public static implicit operator Cell(string text) => new(text);

    public static Cell Of(LegendClass entry) => new(entry.Name, Swatch: entry.Colour.ToString());

    public static Cell Count(long count, Emphasis emphasis = Emphasis.None) =>
        new($"{count:N0}", IsNumber: true, emphasis);

    public static Cell Share(double? fraction) => new(Format.Percent(fraction), IsNumber: true);

    /// <summary>A figure with its 95% interval in brackets.</summary>
    public static Cell Share(double? value, double[]? interval, string format = Format.AsPercent) =>
        new(
            value is null ? Format.Number(value) : $"{Format.Number(value, format)} ({Format.Range(interval, format)})",
            IsNumber: true
        );

    public static Cell Number(double? value, string format = "0.000") =>
        new(Format.Number(value, format), IsNumber: true);

    public static Cell[] InBold(Cell[] row) =>
        Array.ConvertAll(row, cell => cell.Emphasis == Emphasis.None ? cell with { Emphasis = Emphasis.Total } : cell);

    /// <summary>Headings over columns of numbers.</summary>
    public static IEnumerable<Cell> Numeric(params string[] headings) =>
        headings.Select(heading => new Cell(heading, IsNumber: true));
}
