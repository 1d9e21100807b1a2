using ClosedXML.Excel;
using SidecarRs.Geo.Legends;

namespace SidecarRs.Geo.Tables;

/// <summary>A number, with a format that both .NET and Excel know, such as #,##0.0 or 0.0%.</summary>
public readonly record struct StoredFigure(double Value, string Format)
{
    /// <summary>It has no more digits than its format shows.</summary>
    public double Rounded =>
        Math.Round(
            Value,
            Format.Split('.').ElementAtOrDefault(1)?.Count('0') + (Format.EndsWith('%') ? 2 : 0) ?? 0,
            MidpointRounding.AwayFromZero
        );
}

/// <param name="Value">This is text, a number, a <see cref="StoredFigure"/> or null.</param>
public readonly record struct SheetCell(object? Value, bool IsBold = false, Colour? Swatch = null);

/// <summary>A table whose first row is its header, so that a program can read it too.</summary>
/// <param name="Notes">These stand below the table.</param>
public sealed record Sheet(string Name, string[] Header, IEnumerable<SheetCell[]> Rows, params string[] Notes);

/// <summary>Writes Excel workbooks. Text stays text, whatever it begins with.</summary>
public static class WorkbookWriter
{
    private const int MostLetters = 32_767;

    // Widths count letters, and heights are in points.
    private const int NarrowestColumn = 11;
    private const int WidestColumn = 100;
    private const int WidestHeading = 22;
    private const double LineHeight = 15;

    public static void Write(Destination destination, IEnumerable<Sheet> sheets)
    {
        using var workbook = new XLWorkbook();
        workbook.Properties.Author = "";
        foreach (var (key, value) in destination.Provenance.Metadata)
        {
            workbook.CustomProperties.Add(key, Phrase.Printable(value));
        }

        foreach (var sheet in sheets)
        {
            Fill(workbook.AddWorksheet(sheet.Name), sheet, destination);
        }

        destination.Write(workbook.SaveAs);
    }

    private static void Fill(IXLWorksheet page, Sheet sheet, Destination destination)
    {
        double[] widths = Array.ConvertAll(sheet.Header, heading =>
            (double)Math.Clamp(heading.Length, NarrowestColumn, WidestHeading)
        );
        int row = 0;
        foreach (
            var cells in sheet.Rows.Prepend(
                Array.ConvertAll(sheet.Header, heading => new SheetCell(heading, IsBold: true))
            )
        )
        {
            if (++row > XLHelper.MaxRowNumber || cells.Length > XLHelper.MaxColumnNumber)
            {
                throw new InputException(
                    destination.Parameter,
                    $"a workbook holds at most {XLHelper.MaxRowNumber:N0} rows and {XLHelper.MaxColumnNumber:N0} columns; end the name with .csv."
                );
            }

            foreach (var (column, cell) in cells.Index())
            {
                int letters = Set(page.Cell(row, column + 1), cell);
                widths[column] = row > 1 ? Math.Clamp(letters, widths[column], WidestColumn) : widths[column];
                if (letters > WidestColumn)
                {
                    Wrap(page.Cell(row, column + 1), letters, WidestColumn);
                }
            }
        }

        LayOut(page, widths, sheet.Header);
        foreach (var (index, note) in sheet.Notes.Index())
        {
            var across = page.Range(row + 2 + index, 1, row + 2 + index, widths.Length).Merge().FirstCell();
            Wrap(across, Set(across, new SheetCell(TextDirection.InSentence(note))), widths.Sum());
        }
    }

    private static void LayOut(IXLWorksheet page, double[] widths, string[] header)
    {
        const int Padding = 3;
        foreach (var (column, width) in widths.Index())
        {
            var heading = page.Cell(1, column + 1);
            page.Column(column + 1).Width = width + Padding;
            heading.Style.Fill.BackgroundColor = XLColor.FromArgb(0xe4, 0xe8, 0xed);
            heading.Style.Alignment.WrapText = true;
            bool holdsNumbers = page.Cell(2, column + 1).DataType == XLDataType.Number;
            heading.Style.Alignment.Horizontal = holdsNumbers
                ? XLAlignmentHorizontalValues.Right
                : XLAlignmentHorizontalValues.Left;
        }

        page.Row(1).Height =
            LineHeight * header.Zip(widths, (heading, width) => Math.Ceiling(heading.Length / width)).Append(1).Max();
        page.SheetView.FreezeRows(1);
        page.PageSetup.SetRowsToRepeatAtTop(1, 1);
        page.PageSetup.Header.Left.AddText(XLHFPredefinedText.SheetName);
        page.PageSetup.PaperSize = XLPaperSize.A4Paper;
        page.PageSetup.PageOrientation = XLPageOrientation.Landscape;
        page.PageSetup.FitToPages(pagesWide: 1 + (int)(widths.Sum() / 200), pagesTall: 0);
    }

    /// <summary>Excel does not fit the height of a row by itself when it opens a file.</summary>
    private static void Wrap(IXLCell cell, int letters, double width)
    {
        const double HighestRow = 409;
        cell.Style.Alignment.WrapText = true;
        cell.WorksheetRow().Cells().Style.Alignment.Vertical = XLAlignmentVerticalValues.Top;
        cell.WorksheetRow().Height = Math.Min(HighestRow, LineHeight * Math.Ceiling(letters / width));
    }

    /// <returns>About so many letters are shown.</returns>
    private static int Set(IXLCell target, SheetCell cell)
    {
        if (cell.IsBold)
        {
            target.Style.Font.Bold = true;
        }

        if (cell.Swatch is { } colour)
        {
            target.Style.Border.LeftBorder = XLBorderStyleValues.Thick;
            target.Style.Border.LeftBorderColor = XLColor.FromArgb(colour.Red, colour.Green, colour.Blue);
        }

        switch (cell.Value)
        {
            case null:
                return 0;
            case StoredFigure figure:
                target.Value = figure.Rounded;
                target.Style.NumberFormat.Format = figure.Format;
                return figure.Value.ToString(figure.Format).Length;
            case int or long or float or double:
                // A float goes through its shortest text, so that 0.1 does not become 0.100000001.
                double number = cell.Value is float single ? double.Parse($"{single}") : Convert.ToDouble(cell.Value);
                target.Value = double.IsFinite(number) ? number : Blank.Value;
                return NarrowestColumn;
            default:
                string text = Phrase.Printable($"{cell.Value}");
                text = text[..Math.Min(text.Length, MostLetters - 1)];

                // The library takes a first apostrophe for Excel's mark of text, and drops it.
                target.Value = text.StartsWith('\'') ? $"'{text}" : text;
                if (TextDirection.InSentence(text) != text)
                {
                    target.Style.Alignment.Horizontal = XLAlignmentHorizontalValues.Left;
                }

                return text.Length;
        }
    }
}
