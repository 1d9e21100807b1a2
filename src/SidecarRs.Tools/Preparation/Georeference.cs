using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Vectors;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Preparation;

internal sealed class Georeference()
    : Tool<Georeference.Options, Georeference.Result>(
        "georeference",
        "Georeference from control points",
        ToolGroups.Preparation,
        """
        Puts an image on the map by a polynomial through control points, and gives each point's residual and the RMSE.

        The residuals are those of the points that were fitted, so with few points or a high order they understate the error elsewhere.
        """
    )
{
    // A curved polynomial may bulge anywhere, so the result's extent is found from a lattice of this many points a side.
    private const int LatticeSide = 21;

    // A result with this many times more or fewer pixels than the image is a mistake.
    private const double MostGrowth = 100;

    // Rounding error must not add a row or column, so this fraction of a pixel is ignored.
    private const double Slack = 1e-6;

    protected override string[] Keywords => ["GCP", "rectify", "geometric correction", "warp"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var reading = options.Reading.For(dates: [], numberedBands: []) with { IgnoresControlPoints = true };
        var image = ImageSeries.Open([options.Input], reading, job);
        var (points, declaredCrs) = ControlPoints.Read(options.Points, image.Grid, job);
        var crs = options.Crs is null ? declaredCrs : GridOptions.ParseCrs(options.Crs);
        if (crs is null)
        {
            job.Warn(
                $"'{options.Points.Name}' does not say what CRS its coordinates are in, so the result has none; give 'crs'."
            );
        }

        using var transformer = new GcpTransformer(points, options.Order, options.Points);
        var residuals = Residuals(points, transformer);
        double rmse = Math.Sqrt(residuals.Average(point => point.Distance * point.Distance));
        int coefficients = (options.Order + 1) * (options.Order + 2) / 2;
        if (points.Length == coefficients)
        {
            job.Warn(
                "With so few points the polynomial passes through every one, and the RMSE says nothing; add points."
            );
        }

        var grid = GridAround(image.Grid, transformer, crs, options.Resolution);
        ResampledImage Open(BoundFeatures bands) => new(bands, grid, options.Resampling, job, transformer);
        ResampledImage.Write(image, grid, Open, options.Output, job.AtStage("Resampling"));
        report.Add(() => Blocks(residuals, rmse));
        return new Result(rmse, residuals, grid.Transform.XPerX);
    }

    private static Residual[] Residuals(ControlPoint[] points, GcpTransformer transformer)
    {
        double[] columns = [.. points.Select(point => point.X)];
        double[] rows = [.. points.Select(point => point.Y)];
        transformer.ToImage(columns, rows);

        var residuals = new Residual[points.Length];
        foreach (var (i, point) in points.Index())
        {
            double dx = columns[i] - point.Column;
            double dy = rows[i] - point.Row;
            residuals[i] = new Residual(point.Column, point.Row, point.X, point.Y, dx, dy, double.Hypot(dx, dy));
        }

        return residuals;
    }

    /// <summary>A north-up grid round the image's outline.</summary>
    private static Grid GridAround(Grid image, GcpTransformer transformer, Crs? crs, double? resolution)
    {
        var lattice = Enumerable.Range(0, LatticeSide * LatticeSide);
        double[] x = [.. lattice.Select(i => image.Width * (i % LatticeSide) / (LatticeSide - 1.0))];
        double[] y = [.. lattice.Select(i => image.Height * (i / LatticeSide) / (LatticeSide - 1.0))];
        transformer.ToMap(x, y);

        double pixelSize = resolution ?? Math.Sqrt(AreaWithinCorners(x, y) / image.Width / image.Height);
        double width = Math.Ceiling(((x.Max() - x.Min()) / pixelSize) - Slack);
        double height = Math.Ceiling(((y.Max() - y.Min()) / pixelSize) - Slack);
        double growth = width * height / image.Width / image.Height;
        if (growth is not (>= 1 / MostGrowth and <= MostGrowth))
        {
            throw new InputException(
                resolution is null ? "points" : "resolution",
                $"the result would have {width:N0} × {height:N0} pixels, from {image.Width} × {image.Height}; check the points, the order and the resolution."
            );
        }

        return new Grid((int)width, (int)height, new Affine(x.Min(), pixelSize, 0, y.Max(), 0, -pixelSize), crs);
    }

    /// <summary>Half the cross product of the lattice's diagonals.</summary>
    private static double AreaWithinCorners(double[] x, double[] y)
    {
        int topRight = LatticeSide - 1;
        int bottomLeft = x.Length - LatticeSide;
        var falling = (X: x[^1] - x[0], Y: y[^1] - y[0]);
        var rising = (X: x[bottomLeft] - x[topRight], Y: y[bottomLeft] - y[topRight]);
        return Math.Abs((falling.X * rising.Y) - (falling.Y * rising.X)) / 2;
    }

    private static IEnumerable<Block> Blocks(Residual[] residuals, double rmse)
    {
        yield return new Heading("Residuals, in pixels of the image");
        yield return new Figures(new("RMSE", Format.Number(rmse)), new("Points", $"{residuals.Length}"));

        var table = new TableBlock([.. Cell.Numeric("Column", "Row", "X", "Y", "Across", "Down", "Residual")]);
        foreach (var point in residuals)
        {
            double[] values = [point.Column, point.Row, point.X, point.Y, point.Dx, point.Dy, point.Distance];
            table.AddRow(Array.ConvertAll(values, value => Cell.Number(value, "0.#####")));
        }

        yield return table;
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter("Image", "The image to put on the map.", Kind = Kind.Raster)]
        public required Source Input { get; init; }

        [Parameter(
            "Control points",
            "A .points file from QGIS's georeferencer, or points at their true places with the fields 'column' and 'row'.",
            Kind = Kind.VectorOrFile,
            Extensions = ["points", "csv"]
        )]
        public required Source Points { get; init; }

        [Parameter("Polynomial order", "1 needs three points, 2 six and 3 ten.", Minimum = 1, Maximum = 3)]
        public int Order { get; init; } = 1;

        [Parameter("CRS of the points", "Such as EPSG:32633, if their file does not say.")]
        public string? Crs { get; init; }

        [Parameter("Resampling", "The nearest pixel keeps spectra as they are.")]
        public Interpolation Resampling { get; init; }

        [Parameter("Pixel size", "In the CRS's units. By default that of the image.", Advanced = true, Minimum = 1e-12)]
        public double? Resolution { get; init; }

        [Include]
        public ReadingOptions Reading { get; init; } = new();

        [Parameter("Georeferenced image", "North up.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    internal sealed record Residual(
        double Column,
        double Row,
        double X,
        double Y,
        double Dx,
        double Dy,
        double Distance
    );

    internal sealed record Result(
        [property: Scalar("RMSE in pixels")] double Rmse,
        Residual[] Residuals,
        double Resolution
    );
}
