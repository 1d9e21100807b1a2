using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Tables;

/// <summary>Two columns of a table that may hold its places. One column may hold both numbers.</summary>
/// <param name="AreDegrees">Their names or their spelling say that they are longitude and latitude.</param>
internal sealed partial record CoordinateColumns(int X, int Y, bool AreDegrees)
{
    /// <summary>The letter O is read as west and not as east.</summary>
    public bool OIsWest { get; init; } = true;

    public int[] Both => X == Y ? [X] : [X, Y];

    /// <summary>Tells whether a cell holds a latitude and a longitude, as map services and Kobo write them.</summary>
    public static bool HoldsBoth(string cell) => LatitudeAndLongitude().IsMatch(cell);

    /// <summary>Reads one row's place for a first look, and refuses nothing. A coordinate is NaN if its cell cannot be read.</summary>
    public (double X, double Y) LooseAt(Table table, int row)
    {
        if (X != Y)
        {
            return (LooseAt(table, row, X), LooseAt(table, row, Y));
        }

        var both = LatitudeAndLongitude().Match(table.Rows[row][X]);
        double Read(string axis) =>
            DecimalMark.Point.Parse(both.Groups[axis].Value)
            ?? Degrees.Parse(both.Groups[axis].Value, OIsWest)
            ?? double.NaN;

        return (Read("x"), Read("y"));
    }

    /// <summary>Reads all places. A blank cell gives NaN, and any other that is no coordinate is refused.</summary>
    public (double X, double Y)[] Read(Table table)
    {
        bool IsSpeltOut(string cell) =>
            !DecimalMark.IsNumberEitherWay(cell) && Degrees.Parse(cell, OIsWest) is not null;
        if (X != Y && !table.Rows.Any(row => IsSpeltOut(row[X]) || IsSpeltOut(row[Y])))
        {
            double[][] values = table.Doubles([X, Y]);
            return [.. values[0].Zip(values[1])];
        }

        (double X, double Y)[] places = [.. Enumerable.Range(0, table.Rows.Count).Select(row => LooseAt(table, row))];
        foreach (var (row, (x, y)) in places.Index())
        {
            int column = double.IsNaN(x) ? X : Y;
            if (double.IsNaN(x + y) && !Table.IsBlank(table.Rows[row][column]))
            {
                throw table.Source.Fault(
                    $"'{table.Rows[row][column]}' in column '{table.Columns[column]}', data row {row + 1} of '{table.Source.Name}' is no coordinate; "
                        + "write it as the others are, or leave the cell empty."
                );
            }
        }

        return places;
    }

    private double LooseAt(Table table, int row, int column) =>
        table.LooseNumberAt(row, column) ?? Degrees.Parse(table.Rows[row][column], OIsWest) ?? double.NaN;

    [GeneratedRegex(
        @"^\(?(?<y>-?[0-9]{1,3}\.[0-9]+)[,; ]\s*(?<x>-?[0-9]{1,3}\.[0-9]+)( [-0-9. ]+)?\)?$|^(?<y>[0-9][^NS]*[NS])[,; ]*(?<x>[0-9][^EWO]*[EWO])$"
    )]
    private static partial Regex LatitudeAndLongitude();
}
