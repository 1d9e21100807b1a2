namespace SidecarRs.Tools.Framework.Reporting;

/// <summary>A piece of a report. The template escapes all text; only a chart's SVG goes in as it is.</summary>
internal abstract record Block
{
    /// <summary>The template tells the kinds of block apart by this name.</summary>
    public string Type => GetType().Name;
}

internal sealed record Heading(string Text) : Block;

internal sealed record Paragraph(string Text) : Block;

internal sealed record Code(string Text) : Block;

/// <summary>A few large numbers with their labels.</summary>
internal sealed record Figures(params Figure[] Items) : Block;

internal sealed record Figure(string Label, string Value)
{
    public static Figure Of(string label, double? value, double[]? interval, string format = Format.AsPercent) =>
        new(
            value is null ? label : $"{label} (95% interval: {Format.Range(interval, format)})",
            Format.Number(value, format)
        );
}

internal sealed record TableBlock(IReadOnlyList<Cell> Header, List<Cell[]> Rows) : Block
{
    public TableBlock(IReadOnlyList<Cell> header)
        : this(header, []) { }

    public void AddRow(params Cell[] cells) => Rows.Add(cells);
}

/// <param name="Key">What the colours mean.</param>
internal sealed record Chart(string Svg, IReadOnlyList<Cell> Key) : Block;

internal sealed record Picture(string Base64Png, string Caption) : Block;
