using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Geo.Samples;

/// <summary>The weights of the samples of a layer that design-sample drew.</summary>
/// <param name="OfPoint">By its id, each labelled point stands for this share of the sampled area.</param>
/// <param name="SkippedShare">This share of the area belongs to points that were left without a label.</param>
public sealed record SampleWeights(Dictionary<long, double> OfPoint, double SkippedShare)
{
    private const double SquareMetresPerHectare = 10_000;

    /// <summary>Gives samples their weights if their layer records a design, and otherwise leaves them as they are.</summary>
    /// <param name="features">These tell where the images have data.</param>
    /// <param name="mapped">If only a part of the images is mapped, this is its grid.</param>
    public static LabelledSamples<TTarget> AddTo<TTarget>(
        LabelledSamples<TTarget> samples,
        BoundFeatures features,
        Grid? mapped,
        Job job
    )
    {
        if (samples.Sites.Any(site => site.FeatureId is null))
        {
            return samples;
        }

        var labelled = samples.Sites.Select(site => site.FeatureId!.Value).ToHashSet();
        return samples with
        {
            Design = Read(samples.Source, labelled, features, mapped, samples.Set.Variable.ScoreName, job),
        };
    }

    /// <summary>Gives null for a layer without a design, and with a warning for one whose weights cannot be worked out.</summary>
    /// <param name="labelled">These are the ids of the labelled points that have data.</param>
    /// <param name="scoreName">A warning says that this figure is biased.</param>
    public static SampleWeights? Read(
        Source source,
        HashSet<long> labelled,
        BoundFeatures features,
        Grid? mapped,
        string scoreName,
        Job job
    )
    {
        var grid = features.Images.Grid;
        var points = LayerPoint.Read(source, grid, onlyIfDesigned: true, job);
        if (!SampleDesign.IsRecordedIn(points))
        {
            return null;
        }

        LayerPoint[] others = Array.FindAll(points, point => point.Place is not null && !labelled.Contains(point.Id));
        float[][] atOthers = features.At(Array.ConvertAll(others, point => point.Place!.Value), job.Silent());
        var unlabelled = others.Gather(others.Length == 0 ? [] : FeatureColumns.CompleteRows(atOthers));
        var unlabelledIds = unlabelled.Select(point => point.Id).ToHashSet();

        var design = SampleDesign.Of(points, labelled, unlabelledIds);

        // Points that are missing from the layer may lie outside an image that is smaller than the sampled ground.
        double? gridHectares = grid.PixelMetres * grid.PixelMetres * grid.Width * grid.Height / SquareMetresPerHectare;
        bool missingWereDeleted = !(gridHectares < 0.99 * design.Hectares);
        if (Of(design, labelled, unlabelledIds, missingWereDeleted) is not { } weights)
        {
            job.WarnFirst(
                $"The points of '{source.Name}' were drawn within the classes of a map, but their weights cannot be worked out. So rare classes count far too much in the {scoreName}; label points of every stratum, from one design, and keep all their fields."
            );
            return null;
        }

        weights.Announce(design, labelled.Count, source, job);
        if (mapped is null)
        {
            return weights;
        }

        var onMap = LayerPoint
            .Read(source, mapped, onlyIfDesigned: true, job)
            .Where(point => point.Place is not null)
            .Select(point => point.Id)
            .ToHashSet();
        var inside = weights.OfPoint.Where(point => onMap.Contains(point.Key)).ToDictionary();
        job.Log($"Only the {Phrase.Count(inside.Count, "point")} within the extent count for the figures by area.");
        return inside.Count == 0 ? null : weights with { OfPoint = inside };
    }

    /// <summary>Gives null if some stratum has no labelled point.</summary>
    private static SampleWeights? Of(
        SampleDesign design,
        HashSet<long> labelled,
        HashSet<long> unlabelled,
        bool missingWereDeleted
    )
    {
        if (design.Strata.Length == 0 || design.MixesDesigns)
        {
            return null;
        }

        var weights = new Dictionary<long, double>();
        double skippedShare = 0;
        var pointsOf = design.Reached.ToLookup(point => point.Stratum, point => point.Id);
        foreach (var (stratum, present, size) in design.Strata)
        {
            long[] own = [.. pointsOf[stratum].Where(labelled.Contains)];
            double skipped =
                pointsOf[stratum].Count(unlabelled.Contains)
                + (missingWereDeleted && own.Length > 0 ? size - present : 0);
            if (present == 0 || (own.Length == 0 && skipped > 0))
            {
                return null;
            }

            // The labelled points stand for the skipped ones too.
            double weight = stratum.Share / size;
            Array.ForEach(own, id => weights[id] = weight * (own.Length + skipped) / own.Length);
            skippedShare += weight * skipped;
        }

        return weights.Count == 0 ? null : new SampleWeights(weights, skippedShare / weights.Values.Sum());
    }

    private void Announce(SampleDesign design, int labelledCount, Source source, Job job)
    {
        job.Log($"'{source.Name}' records its design, so each of its points counts by the area that it stands for.");
        if (SkippedShare > 0)
        {
            job.Warn(
                $"The points of '{source.Name}' that were skipped or deleted stand for {SkippedShare:0.#%} of the area. Hard points are often wrong, so the figures may be too good."
            );
        }

        if (design.Missing > 0 || design.LacksStrata)
        {
            job.Warn(
                $"Some designed points are missing from '{source.Name}', so the figures speak only of the ground that the others stand for; give all points, and leave the hard ones empty."
            );
        }

        if (labelledCount > OfPoint.Count)
        {
            job.Warn(
                $"{Phrase.Count(labelledCount - OfPoint.Count, "point")} in '{source.Name}' had no stratum, and count for nothing in the figures by area."
            );
        }
    }
}
