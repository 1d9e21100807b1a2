using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Scenes;

namespace SidecarRs.Geo.Composites;

/// <summary>Says on which grid several images are joined. By default it covers them all, with the pixels that most of them have.</summary>
public sealed record CoveringGrid
{
    /// <summary>Pixels times bands. As floats they would take 40 GB.</summary>
    public const double MostValues = 1e10;

    private const int LongestSide = 1_000_000;

    public Crs? Crs { get; init; }

    /// <summary>The side of a pixel, in the unit of the CRS.</summary>
    public double? Resolution { get; init; }

    /// <summary>This is xmin, ymin, xmax and ymax in the CRS of the first image.</summary>
    public IReadOnlyList<double> Extent { get; init; } = [];

    /// <summary>The result is made in parts, or for a tool that has no limit on its size.</summary>
    public bool MayBeLarge { get; init; }

    /// <param name="bands">The result will have so many bands.</param>
    internal Grid Over(IReadOnlyList<InputImage> images, Crs? extentCrs, int bands, Job job)
    {
        var source = images[0].Source;
        var lattice = LatticeFor(images, job);
        foreach (var image in images)
        {
            image.CheckAgainst(lattice, job);
        }

        Window[] places = [.. images.Select(image => image.Grid.FootprintOn(lattice, image.Source))];
        if (Array.FindIndex(places, place => place.IsEmpty) is >= 0 and var lost)
        {
            throw source.Fault(
                $"'{images[lost].FileName}' cannot be laid on the grid; check its CRS, and give a 'crs' and a 'resolution' that suit all images."
            );
        }

        var whole = places.Aggregate((one, other) => one.Union(other));
        if (Extent.Count > 0)
        {
            whole = whole.Intersect(Rectangle(Extent, extentCrs).FootprintOn(lattice, source));
        }
        else if (
            images[0].SoughtExtent is [var west, _, var east, _] sought
            && west < east
            && images.All(image => image.SoughtExtent?.SequenceEqual(sought) == true)
        )
        {
            job.Assume("The result covers the place of the search. Give 'extent' for another.");
            whole = whole.Intersect(Rectangle(sought, Wgs84.Crs).FootprintOn(lattice, source));
        }

        if (whole.IsEmpty)
        {
            throw new InputException(
                "extent",
                $"the rectangle misses all images; give xmin ymin xmax ymax in {extentCrs?.Name ?? "the images' CRS"}."
            );
        }

        if (
            ((double)whole.Width * whole.Height * bands > MostValues && !MayBeLarge)
            || Math.Max(whole.Width, whole.Height) > LongestSide
        )
        {
            throw source.Fault(
                $"the result would have {whole.Width:N0} × {whole.Height:N0} pixels in {Phrase.Count(bands, "band")}, and the limit is {MostValues:N0} values "
                    + $"and {LongestSide:N0} pixels a side; give a smaller 'extent' or a coarser 'resolution', and check that all images are of one region."
            );
        }

        return lattice.Crop(whole);
    }

    private static Grid Rectangle(IReadOnlyList<double> extent, Crs? crs) =>
        extent is [var west, var south, var east, var north] && west < east && south < north
            ? new Grid(1, 1, new Affine(west, east - west, 0, north, 0, south - north), crs)
            : throw new InputException("extent", "this is not a rectangle; give four numbers: xmin ymin xmax ymax.");

    /// <summary>Gives a grid with the right pixels, whatever its size. The order of the images plays no part.</summary>
    private Grid LatticeFor(IReadOnlyList<InputImage> images, Job job)
    {
        // As among tiles, the first by name sets the pixels' edges.
        var byName = images.OrderBy(image => image.FileName, StringComparer.Ordinal);
        var byCrs = byName.Select(image => image.Grid).GroupBy(grid => grid.Crs?.Name ?? "");
        var commonest = byCrs
            .OrderByDescending(grids => grids.Key == Crs?.Name)
            .ThenByDescending(grids => grids.Count())
            .ThenBy(grids => grids.Key, StringComparer.Ordinal)
            .First();
        var model = commonest.MinBy(grid => grid.PixelArea)!;
        if (Crs is null && byCrs.Count() > 1)
        {
            job.Assume($"The images are in {byCrs.Count()} CRSs, and the result is in {commonest.Key}.");
        }

        using var change = Crs is null ? null : CrsTransform.Between(model.Crs, Crs, images[0].Source);
        bool keepsCrs = Crs is null || (model.Crs is not null && change is null);
        if (keepsCrs && (Resolution is null || Resolution == model.Transform.XPerX))
        {
            return model;
        }

        if (model.Crs is null && !keepsCrs)
        {
            throw new InputException(
                "crs",
                "the images have no CRS, so they cannot be brought to another; georeference them first."
            );
        }

        // In another CRS, a pixel keeps its area on the ground.
        var unit = new Grid(1, 1, new Affine(0, 1, 0, 0, 0, -1), Crs ?? model.Crs);
        var (middle, ownSide) = PixelIn(model, unit, images[0].Source);
        double side = Resolution ?? ownSide;
        if (unit.Crs is { MetresPerUnit: null } && side > 1)
        {
            throw new InputException(
                "resolution",
                $"{unit.Crs.Name} counts in degrees, and {side} would be far too coarse; 0.0001 is about 11 m."
            );
        }

        // The edges of the pixels lie at whole multiples of their side.
        var corner = (X: Math.Round(middle.X / side) * side, Y: Math.Round(middle.Y / side) * side);
        return unit with { Transform = new Affine(corner.X, side, 0, corner.Y, 0, -side) };
    }

    /// <summary>Gives the place and the side of a grid's middle pixel in the CRS of another, whose pixels are of one unit.</summary>
    private static ((double X, double Y) Place, double Side) PixelIn(Grid model, Grid other, Source source)
    {
        var (column, row) = model.Bounds.Middle;
        double[] x = [column, column + 1, column];
        double[] y = [row, row, row + 1];
        using var mapping = new PixelMapping(model, other, source);
        mapping.Apply(x, y);
        double side = Math.Sqrt(Math.Abs(((x[1] - x[0]) * (y[2] - y[0])) - ((x[2] - x[0]) * (y[1] - y[0]))));
        return side > 0
            ? (other.Place(x[0], y[0]), double.Parse($"{side:G2}"))
            : throw new InputException("crs", "the images lie outside this CRS; choose another.");
    }
}
