using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Tiles;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Objects;

/// <summary>Each object's area, and the mean and the standard deviation of every feature in it.</summary>
internal static class ObjectStatistics
{
    // SQLite, and so a GeoPackage, holds 2,000 columns. So many floats take 800 MB.
    private const int MostFeatures = 990;
    private const long MostValues = 200_000_000;

    public static void Check(BoundFeatures features, int size)
    {
        var grid = features.Images.Grid;
        if (
            features.Features.Count > MostFeatures
            || 2L * features.Features.Count * grid.Width * grid.Height / size > MostValues
        )
        {
            throw new InputException(
                "polygons",
                "so many objects of so many features are too much for one layer; use fewer features or a larger 'size', or leave it out."
            );
        }
    }

    public static void Write(BoundFeatures features, ObjectLayer objects, Destination destination, Job job)
    {
        int count = features.Features.Count;
        var means = Average(features, objects, (values, _) => values, job.Step(0, 3));

        // Deviations take a pass of their own, since a mean of squares would lose the small deviations of large values.
        float[][] SquaredDeviations(float[][] values, int[] owners) =>
            [
                .. values.Select(
                    (plane, feature) =>
                        owners
                            .Select(
                                (owner, pixel) => owner < 0 ? 0 : MathF.Pow(plane[pixel] - means[owner][feature], 2)
                            )
                            .ToArray()
                ),
            ];

        var variances = Average(features, objects, SquaredDeviations, job.Step(1, 3));
        var areas = PixelAreas.Of(objects.Grid, destination.AsSource(), job.Silent());
        object?[] ValuesOf(int index)
        {
            double? hectares = means.Pixels[index] * areas?.At(objects.Bounds[index]);
            var deviations = variances[index].ToArray().Select(MathF.Sqrt);
            return [means.Pixels[index], hectares, .. means[index].ToArray(), .. deviations];
        }

        List<string> names = ["pixels", "hectares"];
        string[] featureNames = features.Features.Names;
        foreach (
            string name in featureNames.Select(name => $"{name} mean").Concat(featureNames.Select(name => $"{name} sd"))
        )
        {
            names.Add(FieldNames.Unused(name, names));
        }

        object[] examples = [0, .. Enumerable.Repeat(0.0, 1 + (2 * count))];
        objects.Write(destination, new ObjectFields([.. names], examples, ValuesOf), job.Step(2, 3));
    }

    /// <param name="planesOf">This computes the planes from a tile's features and its pixels' objects.</param>
    private static ObjectMeans Average(
        BoundFeatures features,
        ObjectLayer objects,
        Func<float[][], int[], float[][]> planesOf,
        Job job
    )
    {
        var means = new ObjectMeans(objects.Count, features.Features.Count);
        ObjectSums Sum(ObjectWorker<FeatureReader> worker, Window tile)
        {
            int[] owners = worker.Objects.Read(tile);
            return ObjectSums.Of(owners, planesOf(worker.Pixels.Read(tile), owners));
        }

        TilePipeline.Run(
            features.TilingFor(outputPlanes: 2),
            job,
            () => new ObjectWorker<FeatureReader>(features.OpenReader(job), objects.OpenReader()),
            Sum,
            (_, sums) => means.Add(sums)
        );
        return means;
    }
}
