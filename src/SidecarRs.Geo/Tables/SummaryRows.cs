using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.Tables;

/// <summary>Leaves out the rows of totals or means with which a spreadsheet often ends or begins.</summary>
internal static class SummaryRows
{
    private const int MostRows = 4;
    private const int FewestRowsAbove = 4;

    public static Table Remove(Table table, Job job)
    {
        for (int count = MostRows; count > 0; count--)
        {
            int first = table.Rows.Count - count;
            bool restAreLabelled =
                first >= FewestRowsAbove
                && Enumerable
                    .Range(first + 1, count - 1)
                    .All(row => IsLabelled(table, row) || DescribesRowsBefore(table, row, first));
            if (restAreLabelled && SumsUpTheRowsAbove(table, first))
            {
                string rows = count == 1 ? "its last row, which holds" : $"its last {count} rows, which begin with";
                job.Guess($"Left out of '{table.Source.Name}': {rows} the totals or means of the rows above.");
                return table with { Rows = [.. table.Rows.Take(first)] };
            }
        }

        var turned = table with { Rows = [.. table.Rows.Reverse()] };
        if (table.Rows.Count > FewestRowsAbove && SumsUpTheRowsAbove(turned, table.Rows.Count - 1))
        {
            job.Guess(
                $"Left out of '{table.Source.Name}': its first row, which holds the totals or means of the others."
            );
            return table with { Rows = [.. table.Rows.Skip(1)] };
        }

        return table;
    }

    /// <summary>Each of the row's numbers is a usual statistic of its column.</summary>
    private static bool DescribesRowsBefore(Table table, int row, int end)
    {
        bool Describes(int column)
        {
            double[] data = NumbersBefore(table, end, column);
            if (table.LooseNumberAt(row, column) is not double value || data.Length < FewestRowsAbove)
            {
                return true;
            }

            double mean = data.Average();
            double squares = data.Sum(number => (number - mean) * (number - mean));
            double median = new Quantiles(data.Select(number => (float)number))[0.5];
            double[] deviations = [Math.Sqrt(squares / (data.Length - 1)), Math.Sqrt(squares / data.Length)];
            double[] statistics = [data.Sum(), mean, median, data.Min(), data.Max(), data.Length, .. deviations];
            return statistics.Any(statistic =>
                Math.Abs(statistic - value) <= (LastDigit(value) / 2) + (1e-6 * Math.Abs(value))
            );
        }

        return Enumerable.Range(0, table.Columns.Length).All(Describes);
    }

    private static double[] NumbersBefore(Table table, int end, int column) =>
        [.. Enumerable.Range(0, end).Select(row => table.LooseNumberAt(row, column)).OfType<double>()];

    /// <summary>The row has a word or a gap where the first row has a number, or a gap where that has a word.</summary>
    private static bool IsLabelled(Table table, int row) =>
        table
            .Rows[0]
            .Zip(table.Rows[row])
            .Any(cells =>
                DecimalMark.IsNumberEitherWay(cells.First)
                    ? !DecimalMark.IsNumberEitherWay(cells.Second)
                    : cells.First.Length > 0 && cells.Second.Length == 0
            );

    private static bool SumsUpTheRowsAbove(Table table, int row)
    {
        int sums = 0;
        int means = 0;
        foreach (int column in Enumerable.Range(0, table.Columns.Length))
        {
            if (table.LooseNumberAt(row, column) is not double value)
            {
                continue;
            }

            double[] above = NumbersBefore(table, row, column);
            if (above.Length < FewestRowsAbove)
            {
                return false;
            }

            // The cells may show fewer decimals than the spreadsheet added.
            double rounding = LastDigit(value) / 2;
            bool isSum = value > above.Max() && Math.Abs(above.Sum() - value) <= Math.Max(rounding, 1e-3 * value);
            bool isMean = Math.Abs(above.Average() - value) <= rounding + (1e-9 * Math.Abs(value));
            if (!isSum && !isMean)
            {
                return false;
            }

            sums += isSum ? 1 : 0;

            // Coarse numbers may equal their mean by chance.
            means += isMean && above.Max() - above.Min() > 200 * rounding ? 1 : 0;
        }

        return sums > 0 || means > 2 || (means > 0 && IsLabelled(table, row));
    }

    private static double LastDigit(double value)
    {
        const int MostDecimals = 10;
        int decimals = Enumerable
            .Range(0, MostDecimals)
            .FirstOrDefault(count => Math.Round(value, count) == value, MostDecimals);
        return Math.Pow(10, -decimals);
    }
}
