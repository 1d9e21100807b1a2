using SidecarRs.Geo.Images;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Geo.Samples;

/// <summary>The weights of the samples of a layer that design-sample drew.</summary>
/// <param name="OfPoint">By its id, each labelled point stands for this share of the sampled area.</param>
/// <param name="SkippedShare">This share of the area belongs to points that were left without a label.</param>
public sealed record SampleWeights(Dictionary<long, double> OfPoint, double SkippedShare)
{
    /// <summary>Gives samples their weights if their layer records a design, and otherwise leaves them as they are.</summary>
    /// <param name="features">These tell where the images have data.</param>
    public static LabelledSamples<TTarget> AddTo<TTarget>(
        LabelledSamples<TTarget> samples,
        BoundFeatures features,
        Job job
    )
    {
        var source = samples.Source;
        if (samples.Sites.Any(site => site.FeatureId is null))
        {
            return samples;
        }

        var points = LayerPoint.Read(source, samples.Grid!, onlyIfDesigned: true, job);
        if (!SampleDesign.IsRecordedIn(points))
        {
            return samples;
        }

        var labelled = samples.Sites.Select(site => site.FeatureId!.Value).ToHashSet();
        LayerPoint[] others = Array.FindAll(points, point => point.Place is not null && !labelled.Contains(point.Id));
        float[][] atOthers = features.At(Array.ConvertAll(others, point => point.Place!.Value), job.Silent());
        var unlabelled = others.Gather(others.Length == 0 ? [] : FeatureColumns.CompleteRows(atOthers));
        var unlabelledIds = unlabelled.Select(point => point.Id).ToHashSet();

        var design = SampleDesign.Of(points, labelled, unlabelledIds);
        if (Of(design, labelled, unlabelledIds) is not { } weights)
        {
            job.WarnFirst(
                $"The points of '{source.Name}' were drawn within the classes of a map, but their weights cannot be worked out. So rare classes count far too much in the {samples.Set.Variable.ScoreName}; label points of every stratum, from one design, and keep all their fields."
            );
            return samples;
        }

        weights.Announce(design, labelled.Count, source, job);
        return samples with { Design = weights };
    }

    /// <summary>Gives null if some stratum has no labelled point.</summary>
    private static SampleWeights? Of(SampleDesign design, HashSet<long> labelled, HashSet<long> unlabelled)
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
            int skipped = pointsOf[stratum].Count(unlabelled.Contains);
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
                $"The points of '{source.Name}' that were skipped stand for {SkippedShare:0.#%} of the area. Hard points are often wrong, so the figures may be too good."
            );
        }

        if (design.Missing > 0 || design.LacksStrata)
        {
            job.Warn(
                $"Some designed points are missing from '{source.Name}', so the figures speak only of the ground that the others stand for."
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
