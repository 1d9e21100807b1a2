using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;

namespace SidecarRs.Tools.Inputs;

/// <summary>Names one part of a job that is spread over machines.</summary>
internal sealed record PartOptions
{
    [Parameter(
        "Part to write",
        "Column, row, width and height in pixels, counted from 0. Unlike an extent it changes no value, and may be all nodata, so parts join without seams.",
        Advanced = true,
        Minimum = 0
    )]
    public int[] Part { get; init; } = [];

    public bool IsGiven => Part.Length > 0;

    public BoundFeatures Of(BoundFeatures features) =>
        IsGiven ? features with { Part = Of(features.Images.Grid) } : features;

    public Window Of(Grid grid)
    {
        if (Part is [var column, var row, var width, var height])
        {
            bool fitsAcross = width > 0 && (long)column + width <= grid.Width;
            bool fitsDown = height > 0 && (long)row + height <= grid.Height;
            if (fitsAcross && fitsDown)
            {
                return new Window(column, row, width, height);
            }
        }

        throw new InputException(
            "part",
            $"it is not within the image's {grid.Width} × {grid.Height} pixels; give column, row, width and height."
        );
    }
}
