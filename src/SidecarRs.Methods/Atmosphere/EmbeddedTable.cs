namespace SidecarRs.Methods.Atmosphere;

/// <summary>Reads one of the tables that src/atmosphere-tables computes with 6S: a row for each wavelength.</summary>
internal sealed class EmbeddedTable
{
    private readonly string[] headings;
    private readonly List<double[]> rows = [];

    public EmbeddedTable(string name)
    {
        using var reader = new StreamReader(typeof(EmbeddedTable).Assembly.GetManifestResourceStream($"{name}.csv")!);
        headings = reader.ReadLine()!.Split(',');
        while (reader.ReadLine() is { } line)
        {
            rows.Add(Array.ConvertAll(line.Split(','), double.Parse));
        }
    }

    public bool Has(string heading) => headings.Contains(heading);

    public double[] Column(string heading)
    {
        int column = Array.IndexOf(headings, heading);
        return [.. rows.Select(row => row[column])];
    }

    /// <summary>The columns whose headings are these words and a number.</summary>
    /// <returns>Those numbers, and for each row its values under them.</returns>
    public (double[] Nodes, double[][] Rows) Series(string words)
    {
        string prefix = $"{words} ";
        var all = Enumerable.Range(0, headings.Length);
        int[] columns = [.. all.Where(column => headings[column].StartsWith(prefix, StringComparison.Ordinal))];
        double[] nodes = Array.ConvertAll(columns, column => double.Parse(headings[column][prefix.Length..]));
        return (nodes, [.. rows.Select(row => Array.ConvertAll(columns, column => row[column]))]);
    }
}
