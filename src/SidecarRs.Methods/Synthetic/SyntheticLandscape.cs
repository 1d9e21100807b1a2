using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Synthetic;

internal enum SyntheticCover
{
    Water,
    Forest,
    Cropland,
    Grassland,
    BareSoil,
    BuiltUp,
}

/// <summary>
/// An invented valley: a river with villages, lakes, forest and slanting fields. Lengths are in pixels, and all numbers
/// were chosen by eye. Each pattern is a layer of noise with a seed of its own.
/// </summary>
internal sealed class SyntheticLandscape(int size, int seed)
{
    /// <returns>The cover, and how thin it is, from 0 to 1. That is the same throughout a field.</returns>
    public (SyntheticCover Cover, double Sparseness) At(int column, int row)
    {
        int strip = (int)Math.Floor((row + (0.3 * column)) / 17);
        int field = (int)Math.Floor(((column - (0.3 * row)) / 26) + Lattice(strip, 0, layer: 3));
        var cover = UnfarmedCover(column, row) ?? Crop(strip, field);
        if (cover == SyntheticCover.Forest)
        {
            return (cover, 0.4 * Patches(column, row, width: 20, layer: 11));
        }

        return (cover, Lattice(strip, field, layer: 13));
    }

    /// <summary>The shading of gentle hills, around 1.</summary>
    public double Light(int column, int row) => 0.88 + (0.24 * ValueNoise(column / 40.0, row / 40.0, layer: 1));

    private static double SmoothStep(double t) => t * t * (3 - (2 * t));

    private SyntheticCover? UnfarmedCover(int column, int row)
    {
        double valleyRow = size * (0.25 + (0.45 * column / size));
        double meander = 110 * (ValueNoise(column / 70.0, 0, layer: 2) - 0.5);
        double fromRiver = Math.Abs(row - valleyRow - meander);
        if (fromRiver < 7 || Patches(column, row, width: 70, layer: 4) > 0.84)
        {
            return SyntheticCover.Water;
        }

        if (fromRiver < 60 && Patches(column, row, width: 45, layer: 6) > 0.62)
        {
            return SyntheticCover.BuiltUp;
        }

        double remoteness = Math.Min(0.15, fromRiver / 900);
        return Patches(column, row, width: 90, layer: 8) + remoteness > 0.66 ? SyntheticCover.Forest : null;
    }

    private SyntheticCover Crop(int strip, int field) =>
        Lattice(strip, field, layer: 10) switch
        {
            < 0.45 => SyntheticCover.Cropland,
            < 0.78 => SyntheticCover.Grassland,
            _ => SyntheticCover.BareSoil,
        };

    /// <summary>Gives broad patches with ragged edges, from 0 to 1. It uses this layer and the next.</summary>
    private double Patches(int column, int row, double width, int layer)
    {
        double broad = ValueNoise(column / width, row / width, layer);
        double fine = ValueNoise(3 * column / width, 3 * row / width, layer + 1);
        return (0.7 * broad) + (0.3 * fine);
    }

    /// <summary>Gives values from 0 to 1 that are random at whole coordinates, and smooth between them.</summary>
    private double ValueNoise(double x, double y, int layer)
    {
        int left = (int)Math.Floor(x);
        int top = (int)Math.Floor(y);
        double across = SmoothStep(x - left);
        double upper = double.Lerp(Lattice(left, top, layer), Lattice(left + 1, top, layer), across);
        double lower = double.Lerp(Lattice(left, top + 1, layer), Lattice(left + 1, top + 1, layer), across);
        return double.Lerp(upper, lower, SmoothStep(y - top));
    }

    private double Lattice(int x, int y, int layer) => new SeededRandom(seed + layer, (x * 65_599) + y).NextDouble();
}
