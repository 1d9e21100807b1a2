using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Projections;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Tables;

/// <summary>Finds a table's coordinates. They are the columns that fall on the image, and names only decide between several.</summary>
internal static partial class CoordinateFinder
{
    private const int InspectedRows = 200;

    // A table of spectra has more columns, and only its first ones can hold places.
    private const int InspectedColumns = 300;

    // These are in lower case, without punctuation. Degrees come first, since they alone say what their CRS is.
    private static readonly Headings[] KnownHeadings =
    [
        new(
            X: ["lon", "long", "lng", "longitude", "decimallongitude"],
            Y: ["lat", "latitude", "decimallatitude"],
            AreDegrees: true
        ),
        new(
            X: ["x", "easting", "east", "pointx", "xcoord", "utmx", "utme"],
            Y: ["y", "northing", "north", "pointy", "ycoord", "utmy", "utmn"],
            AreDegrees: false
        ),
    ];

    /// <summary>Lists the pairs that have the usual names.</summary>
    public static CoordinateColumns[] ByUsualNames(Table table)
    {
        string[] keys = [.. table.Columns.Select(name => UnitsAndPunctuation().Replace(name.ToLowerInvariant(), ""))];
        var pairs = KnownHeadings.Select(headings => new CoordinateColumns(
            Array.FindIndex(keys, headings.X.Contains),
            Array.FindIndex(keys, headings.Y.Contains),
            headings.AreDegrees
        ));
        return [.. pairs.Where(pair => pair is { X: >= 0, Y: >= 0 })];
    }

    /// <param name="crs">This is the CRS that the analyst or the table states, if any.</param>
    /// <param name="grid">Without a grid, only names can tell.</param>
    /// <returns>Null if the table has no coordinates, or has a column of geometry in their place.</returns>
    public static CoordinateColumns? Find(Table table, Crs? crs, Grid? grid, Job job)
    {
        var given = ByGivenNames(table);
        CoordinateColumns[] named = given is null ? ByUsualNames(table) : [given];
        if (grid is not { IsGeoreferenced: true } || (named.Length == 0 && GeometryColumn.Find(table) >= 0))
        {
            return named.FirstOrDefault();
        }

        var search = new Search(
            table,
            crs,
            grid,
            [.. Enumerable.Range(0, table.Rows.Count).ToArray().Spread(InspectedRows)]
        );
        var eitherWay = named.SelectMany(pair => new[] { pair, pair with { OIsWest = false } });
        if (eitherWay.FirstOrDefault(pair => search.ShareOnGrid(pair, mayExchange: true) > 0) is { } fitting)
        {
            return fitting;
        }

        // Against the usual names, most rows must fit.
        var found = given is null ? search.ByValues(leastShare: named.Length > 0 ? 0.5 : 0) : null;
        if (found is not null && (named.Length > 0 || NameScore(table, found) < 2) && !found.AreDegrees)
        {
            job.Guess(
                $"The places of '{table.Source.Name}' were taken from {Phrase.Quoted(table.Columns.Gather(found.Both))}, since these fall on the image; "
                    + "if that is wrong, give 'x-field' and 'y-field'."
            );
        }

        return found ?? named.FirstOrDefault();
    }

    private static CoordinateColumns? ByGivenNames(Table table)
    {
        if (table.Source.Places is not { XField: { } x, YField: { } y } hints)
        {
            return null;
        }

        if (!hints.IsBinding && !(NameWords.Has(table.Columns, x) && NameWords.Has(table.Columns, y)))
        {
            return null;
        }

        int xColumn = FieldNames.Find(table.Columns, new Field("x-field", x), table.Source);
        int yColumn = FieldNames.Find(table.Columns, new Field("y-field", y), table.Source);
        return Array.Find(ByUsualNames(table), usual => (usual.X, usual.Y) == (xColumn, yColumn))
            ?? new CoordinateColumns(xColumn, yColumn, AreDegrees: false);
    }

    /// <summary>Counts how many of the two names hint at their axes.</summary>
    private static int NameScore(Table table, CoordinateColumns pair) =>
        (HintOfX().IsMatch(table.Columns[pair.X]) ? 1 : 0) + (HintOfY().IsMatch(table.Columns[pair.Y]) ? 1 : 0);

    [GeneratedRegex(@"[(\[].*|[ _.-]")]
    private static partial Regex UnitsAndPunctuation();

    [GeneratedRegex(@"(?<!\p{L})(x|lon|lng|east)|x$", RegexOptions.IgnoreCase)]
    private static partial Regex HintOfX();

    [GeneratedRegex(@"(?<!\p{L})(y(?!\p{L})|lat|north)|y$", RegexOptions.IgnoreCase)]
    private static partial Regex HintOfY();

    private sealed record Headings(string[] X, string[] Y, bool AreDegrees);

    /// <param name="Rows">Only these rows are looked at.</param>
    private sealed record Search(Table Table, Crs? Crs, Grid Grid, int[] Rows)
    {
        public double ShareOnGrid(CoordinateColumns pair, bool mayExchange)
        {
            var places = Rows.Select(row => pair.LooseAt(Table, row)).Where(place => !double.IsNaN(place.X + place.Y));
            Vertices[] points = [.. places.Select(place => new Vertices([place.X], [place.Y]))];
            var best = PlaceReading.Best(points, Crs ?? (pair.AreDegrees ? Wgs84.Crs : null), Grid, Table.Source);
            return points.Length == 0 || (best.IsExchanged && !mayExchange)
                ? 0
                : best.Share * points.Length / Rows.Length;
        }

        public CoordinateColumns? ByValues(double leastShare)
        {
            const double AboutAsGood = 0.9;
            var fitting = Candidates()
                .Select(pair => (Pair: pair, Share: ShareOnGrid(pair, mayExchange: pair.X == pair.Y)))
                .Where(one => one.Share > leastShare)
                .ToArray();
            if (fitting.Length == 0)
            {
                return null;
            }

            var good = fitting
                .Where(one => one.Share >= AboutAsGood * fitting.Max(other => other.Share))
                .Select(one => one.Pair);
            CoordinateColumns[] best =
            [
                .. good.DistinctBy(pair => (pair.X, pair.Y))
                    .GroupBy(pair => NameScore(Table, pair))
                    .MaxBy(pairs => pairs.Key)!,
            ];
            var wholePairsFirst = best.OrderBy(other => other.Both.Intersect(best[0].Both).Count());
            if (wholePairsFirst.FirstOrDefault(other => !GivesTheSamePixels(best[0], other)) is { } rival)
            {
                throw new InputException(
                    "x-field",
                    $"in '{Table.Source.Name}', both {Phrase.Quoted(Table.Columns.Gather(best[0].Both))} and {Phrase.Quoted(Table.Columns.Gather(rival.Both))} "
                        + "fall on the image as x and y; say which you mean in 'x-field' and 'y-field'."
                );
            }

            return best[0];
        }

        /// <summary>Pairs only the columns that have a value within the grid's range, in one of the possible CRSs.</summary>
        private IEnumerable<CoordinateColumns> Candidates()
        {
            int[] columns = [.. Enumerable.Range(0, Math.Min(Table.Columns.Length, InspectedColumns))];
            double[][] values = Array.ConvertAll(columns, column => ValuesOf(column));
            var pairs = new List<CoordinateColumns>();
            foreach (var (west, south, east, north) in PlaceReading.RangesOf(Grid, Crs, Table.Source))
            {
                int[] xs = Array.FindAll(columns, column => values[column].Any(x => x >= west && x <= east));
                int[] ys = Array.FindAll(columns, column => values[column].Any(y => y >= south && y <= north));
                pairs.AddRange(
                    from x in xs
                    from y in ys
                    where x != y
                    select new CoordinateColumns(x, y, IsSpeltOut(x))
                );
            }

            var joined = columns.Where(column => Rows.Any(row => CoordinateColumns.HoldsBoth(Table.Rows[row][column])));
            var eitherWay = pairs
                .Distinct()
                .SelectMany(pair => pair.AreDegrees ? [pair, pair with { OIsWest = false }] : new[] { pair });
            return eitherWay.Concat(joined.Select(column => new CoordinateColumns(column, column, AreDegrees: true)));
        }

        /// <summary>A column of a few different values holds no coordinates, and gives none.</summary>
        private double[] ValuesOf(int column)
        {
            IEnumerable<double?> Readings(int row) =>
                Table.LooseNumberAt(row, column) is double number
                    ? [number]
                    :
                    [
                        Degrees.Parse(Table.Rows[row][column], oIsWest: true),
                        Degrees.Parse(Table.Rows[row][column], oIsWest: false),
                    ];

            double[] values = [.. Rows.SelectMany(Readings).OfType<double>().Distinct()];

            // Degrees always have decimals, and whole metres are large.
            return values.Any(value => !double.IsInteger(value) || Math.Abs(value) > 360) ? values : [];
        }

        private bool IsSpeltOut(int column) => Rows.All(row => Table.LooseNumberAt(row, column) is null);

        /// <summary>A table may give each place both in degrees and in metres.</summary>
        private bool GivesTheSamePixels(CoordinateColumns first, CoordinateColumns second)
        {
            Shape[] Placed(CoordinateColumns pair)
            {
                var places = Rows.Select(row => pair.LooseAt(Table, row));
                Shape[] shapes = [.. places.Select(place => new Shape([new Vertices([place.X], [place.Y])], []))];
                Shape.MoveToGrid(
                    shapes,
                    Crs,
                    Grid,
                    Table.Source,
                    new Job(Listener: null, Threads: 1, CancellationToken.None)
                );
                return shapes;
            }

            static double Distance((double X, double Y) a, (double X, double Y) b) =>
                double.Hypot(a.X - b.X, a.Y - b.Y);

            return Placed(first)
                .Zip(Placed(second))
                .All(pair => !(Distance(pair.First.Points[0].First, pair.Second.Points[0].First) > 1));
        }
    }
}
