using SidecarRs.Geo.Legends;

namespace SidecarRs.Tools.Framework.Reporting;

/// <summary>A piece of a report. The template escapes all text; only a chart's SVG goes in as it is.</summary>
internal abstract record Block
{
    /// <summary>The template tells the kinds of block apart by this name.</summary>
    public string Type => GetType().Name;

    /// <summary>Gives the block with a change to each of its sentences.</summary>
    public Block Reworded(Func<string, string> change) =>
        this switch
        {
            Heading heading => heading with { Text = change(heading.Text) },
            Paragraph paragraph => paragraph with { Text = change(paragraph.Text) },
            Picture picture => picture with { Caption = change(picture.Caption) },
            Figures figures => new Figures([.. figures.Items.Select(item => item with { Label = change(item.Label) })]),
            TableBlock table => table with
            {
                Rows = table.Rows.ConvertAll(row => Array.ConvertAll(row, cell => cell.Reworded(change))),
            },
            _ => this,
        };
}

internal sealed record Heading(string Text) : Block;

internal sealed record Paragraph(string Text) : Block;

/// <summary>A paragraph in small print.</summary>
internal sealed record Note(string Text) : Block;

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

    // So many letters fit across a printed page. A column takes some more for its padding.
    private const int LettersPerPage = 104;
    private const int Padding = 3;

    // A longer text is wrapped.
    private const int WidestColumn = 14;

    public void AddRow(params Cell[] cells) => Rows.Add(cells);

    /// <summary>Cuts a table that is too wide for a page into several, each with the first column again.</summary>
    public IEnumerable<TableBlock> InPageWidths()
    {
        int WidthOf(int column)
        {
            int heading = Header[column].Text.Split(' ').Max(word => word.Length);
            int cells = Rows.Select(row => row.ElementAtOrDefault(column)?.Text.Length ?? 0).DefaultIfEmpty().Max();
            return Padding + Math.Min(WidestColumn, Math.Max(heading, cells));
        }

        int[] widths = [.. Enumerable.Range(0, Header.Count).Select(WidthOf)];
        int start = 1;
        do
        {
            int end = start;
            while (end < widths.Length && widths[0] + widths[start..(end + 1)].Sum() <= LettersPerPage)
            {
                end++;
            }

            var (first, count) = (start, end - start);
            Cell[] Part(IEnumerable<Cell> row) => [.. row.Take(1), .. row.Skip(first).Take(count)];
            yield return new TableBlock(Part(Header), Rows.ConvertAll(Part));
            start = end;
        } while (start < widths.Length);
    }
}

/// <param name="Key">What the colours mean.</param>
internal sealed record Chart(string Svg, IReadOnlyList<Cell> Key) : Block
{
    /// <summary>Two such charts stand side by side.</summary>
    public bool IsSmall { get; init; }
}

/// <summary>Says what the colours of several pictures or charts mean.</summary>
internal sealed record ColourKey(IReadOnlyList<Cell> Key) : Block
{
    public ColourKey(Legend legend)
        : this([.. legend.InOrder.Select(entry => Cell.Of(entry.Item))]) { }
}
