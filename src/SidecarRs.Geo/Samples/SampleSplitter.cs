using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Vectors;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Samples;

/// <summary>How many features of a class went to each side.</summary>
public sealed record ClassSplit(long Code, string Name, int Training, int Validation);

/// <summary>Splits a layer into training and validation samples, by whole groups and class by class.</summary>
public static class SampleSplitter
{
    private const int ValidationPart = 1;

    // There are no pixels to measure by, so polygons touch where they are nearer than this share of their usual size.
    private const double TouchingShare = 0.1;
    private const int MostPointsOfAnEdge = 1000;

    // Reprojection leaves equal buffers a little unequal.
    private const double MostBufferVariation = 1.1;

    // This is in map units, and suits degrees as well as metres. In degrees it is 7 m.
    private const double SmallestPiece = 1.0 / (1 << 14);

    /// <returns>The counts, and what stayed together, as a noun.</returns>
    public static (ClassSplit[] Classes, string Grouping) Split(
        SampleSource samples,
        double validationShare,
        int seed,
        Destination training,
        Destination validation,
        Job job
    )
    {
        using var layer = FeatureLayer.Open(samples.Source, grid: null, job);
        var (legend, features) = SampleAttributes.ReadFeatures(samples, layer, job);
        int[] labels = Array.ConvertAll(features, feature => feature.Label);
        double[] shares = [1 - validationShare, validationShare];
        var (groups, grouping) = Group(samples, features, legend, job);
        int[] parts = GroupedSplit.Assign(labels, groups, legend.Count, shares, seed);
        if (!parts.Contains(ValidationPart))
        {
            parts = GroupedSplit.Assign(labels, Pieces(samples, features), legend.Count, shares, seed);
            if (parts.Contains(ValidationPart))
            {
                Independence.LostInGroups(new ClassVariable(legend.Names), grouping.Noun, job);
            }
        }
        LabelledFeature[] forTraining = [.. features.Where((_, index) => parts[index] != ValidationPart)];
        LabelledFeature[] forValidation = [.. features.Where((_, index) => parts[index] == ValidationPart)];
        if (forValidation.Length == 0)
        {
            throw samples.Source.Fault(
                $"no class in '{samples.Source.Name}' has more than one {grouping.Noun}, "
                    + "so nothing can be held out; add samples."
            );
        }

        layer.CopyTo(training, ToCopy(forTraining), job);
        layer.CopyTo(validation, ToCopy(forValidation), job);

        var classes = new ClassSplit[legend.Count];
        foreach (var (label, entry) in legend.Classes.Index())
        {
            int trainingCount = forTraining.Count(feature => feature.Label == label);
            int validationCount = forValidation.Count(feature => feature.Label == label);
            classes[label] = new ClassSplit(entry.Code, entry.Name, trainingCount, validationCount);
        }

        return (classes, grouping.Noun);
    }

    private static Dictionary<long, Shape?> ToCopy(LabelledFeature[] parts)
    {
        static Shape? UnlessWhole(IEnumerable<LabelledFeature> parts) =>
            parts.Count() == parts.First().PartCount ? null : Shape.Together(parts.Select(part => part.Shape));

        return parts.GroupBy(part => part.Id).ToDictionary(feature => feature.Key, UnlessWhole);
    }

    /// <summary>Groups the features by the group fields, or else by the features' places.</summary>
    private static (int[] Groups, SampleGrouping Grouping) Group(
        SampleSource samples,
        LabelledFeature[] features,
        Legend legend,
        Job job
    )
    {
        if (samples.GroupFields.Count > 0)
        {
            return (
                Array.ConvertAll(features, feature => feature.Group),
                SampleGrouping.ByFieldsOr(GroupUnit.Polygon, samples)
            );
        }

        double touching = TouchingDistance(features);
        var places = new List<(double, double)>();
        var featureOfPlace = new List<int>();
        foreach (var (index, feature) in features.Index())
        {
            places.AddRange(feature.Shape.Parts.SelectMany(part => Outline(part, step: touching)));
            featureOfPlace.AddRange(Enumerable.Repeat(index, places.Count - featureOfPlace.Count));
        }

        int[] labels = [.. featureOfPlace.Select(index => features[index].Label)];
        int[] units = ClumpsOfBufferedPoints(features).Gather([.. featureOfPlace]);
        var found = new SampleLayout([.. places], labels, units, touching).Group();
        if (found.CutClasses.Length > 0)
        {
            job.Warn(
                $"The samples of {Phrase.Quoted(legend.Names.Gather(found.CutClasses))} are mostly one continuous patch, which had to be cut, so some validation samples lie beside training ones."
            );
        }

        int[] groups = new int[features.Length];
        foreach (var (index, group) in featureOfPlace.Zip(found.Groups))
        {
            groups[index] = group;
        }

        var byBlock = found.BlockSide is { } side ? new SampleGrouping(GroupUnit.MapBlock) { BlockSide = side } : null;
        bool areAllApart = groups.Distinct().Count() == features.Length;
        var ofPolygons = areAllApart ? GroupUnit.Polygon : GroupUnit.AdjoiningPolygons;
        var unit = features.Any(feature => feature.HasPolygons) ? ofPolygons : GroupUnit.Clump;
        return (groups, new SampleGrouping(unit) { Remainder = byBlock });
    }

    private static int[] Pieces(SampleSource samples, LabelledFeature[] features)
    {
        if (samples.GroupFields.Count > 0 || features.Any(feature => feature.HasPolygons))
        {
            return Array.ConvertAll(features, feature => feature.Group);
        }

        var places = Array.ConvertAll(features, feature => feature.Shape.Points[0].First);
        return SpatialBlocks.Assign(places, SpatialBlocks.ChooseSize(places, SmallestPiece));
    }

    /// <summary>Polygons of one size are buffered points, and form clumps as points do. Others each stand alone.</summary>
    private static int[] ClumpsOfBufferedPoints(LabelledFeature[] features)
    {
        int[] alone = [.. Enumerable.Range(0, features.Length)];
        if (!features.All(feature => feature.HasPolygons))
        {
            return alone;
        }

        var rings = Array.ConvertAll(features, feature => feature.Shape.Polygons[0][0]);
        if (rings.Max(ShorterSide) > MostBufferVariation * rings.Min(ShorterSide))
        {
            return alone;
        }

        var centres = Array.ConvertAll(rings, ring => (ring.X.Average(), ring.Y.Average()));
        int[] labels = Array.ConvertAll(features, feature => feature.Label);
        var spacing = Spacing.Of(centres, labels);
        return spacing is { IsClumped: true, ClassesKeepApart: true }
            ? new SampleLayout(centres, labels, alone, TouchingDistance(features)).FindClumps()
            : alone;
    }

    private static double ShorterSide(Vertices ring) =>
        Math.Min(ring.X.Max() - ring.X.Min(), ring.Y.Max() - ring.Y.Min());

    private static double TouchingDistance(LabelledFeature[] features)
    {
        var outerRings = features.SelectMany(feature => feature.Shape.Polygons).Select(rings => rings[0]);
        double[] sizes = [.. outerRings.Select(ShorterSide).Order()];
        return sizes.Length == 0 ? SmallestPiece : Math.Max(1e-9, TouchingShare * sizes[sizes.Length / 2]);
    }

    /// <summary>A point itself, or places along a ring that are at most a step apart.</summary>
    private static IEnumerable<(double X, double Y)> Outline(Vertices part, double step)
    {
        yield return part.First;
        for (int i = 1; i < part.Count; i++)
        {
            var (from, to) = (part[i - 1], part[i]);
            int count = (int)
                Math.Min(MostPointsOfAnEdge, Math.Ceiling(double.Hypot(to.X - from.X, to.Y - from.Y) / step));
            for (int point = 1; point <= count; point++)
            {
                double share = point / (double)count;
                yield return (double.Lerp(from.X, to.X, share), double.Lerp(from.Y, to.Y, share));
            }
        }
    }
}
