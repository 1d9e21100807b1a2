using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tables;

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

    /// <summary>The figure itself, for a workbook. Its format is one that both .NET and Excel know.</summary>
    public StoredFigure? Figure { get; init; }

    public static implicit operator Cell(string text) => new(text);

    public static Cell Of(LegendClass entry) => new(entry.Name, Swatch: entry.Colour.ToString());

    public static Cell Count(long count, Emphasis emphasis = Emphasis.None) =>
        Number(count, "#,##0") with
        {
            Emphasis = emphasis,
        };

    public static Cell Share(double? fraction) => Number(fraction, Format.AsPercent);

    /// <summary>A figure with its 95% interval in brackets.</summary>
    public static Cell Share(double? value, double[]? interval, string format = Format.AsPercent) =>
        new(
            value is null ? Format.Number(value) : $"{Format.Number(value, format)} ({Format.Range(interval, format)})",
            IsNumber: true
        );

    public static Cell Number(double? value, string format = "0.000") =>
        new(Format.Number(value, format), IsNumber: true)
        {
            Figure = value is double known ? new(known, format) : null,
        };

    /// <summary>Only a sentence is changed, and not a name or a number.</summary>
    public Cell Reworded(Func<string, string> change) => Text.Contains('\'') ? this with { Text = change(Text) } : this;

    public static Cell[] InBold(Cell[] row) =>
        Array.ConvertAll(row, cell => cell.Emphasis == Emphasis.None ? cell with { Emphasis = Emphasis.Total } : cell);

    /// <summary>Headings over columns of numbers.</summary>
    public static IEnumerable<Cell> Numeric(params string[] headings) =>
        headings.Select(heading => new Cell(heading, IsNumber: true));
}
