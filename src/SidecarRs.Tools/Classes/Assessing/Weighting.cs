using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>How much of the ground each reference sample stands for.</summary>
/// <param name="Strata">Each sample's, as an index into <paramref name="Areas"/>; those without one have an area of 0.</param>
/// <param name="Areas">These add up to 1.</param>
/// <param name="Hectares">This is the area of the ground that was sampled, if a design records it.</param>
internal sealed record Weighting(int[] Strata, double[] Areas, double? Hectares)
{
    /// <summary>Weighs by the strata that the layer records. It warns and gives null if some stratum has no sample.</summary>
    public static Weighting? OfDesign(ReferenceSamples reference, Job job)
    {
        string name = reference.Samples.Source.Name;
        var ofSample = Array.ConvertAll(reference.Samples.Pixels, pixel =>
            reference.Design!.Strata.GetValueOrDefault(pixel.Feature)
        );
        DesignStratum[] strata = [.. ofSample.OfType<DesignStratum>().DistinctBy(stratum => stratum.Code)];

        // Some formats keep few digits of a share.
        double covered = strata.Sum(stratum => stratum.Share);
        if (Math.Abs(covered - 1) > 1e-4)
        {
            job.Warn(
                $"The strata of the labelled points in '{name}' make up {covered:0.##%} of the ground, so areas cannot be estimated; label points of every stratum, from one design."
            );
            return null;
        }

        int added = ofSample.Count(stratum => stratum is null);
        if (added > 0)
        {
            job.Warn(
                $"{Phrase.Count(added, "point")} in '{name}' had no stratum, and count for nothing in the figures by area."
            );
        }

        var indexOfCode = strata.Index().ToDictionary(one => one.Item.Code, one => one.Index);
        int[] indices = Array.ConvertAll(ofSample, stratum =>
            stratum is null ? strata.Length : indexOfCode[stratum.Code]
        );
        double? hectares = strata.All(stratum => stratum.Hectares > 0) ? strata.Sum(stratum => stratum.Hectares) : null;
        return new Weighting(indices, [.. strata.Select(stratum => stratum.Share / covered), 0], hectares);
    }

    /// <summary>Weighs with a map's own classes as strata. It warns and gives null if some class has no sample.</summary>
    /// <param name="mapped">The samples' labels on it.</param>
    /// <param name="areas">These are the areas of the map's classes.</param>
    public static Weighting? OfMapClasses(int[] mapped, double[] areas, Legend legend, Job job)
    {
        var counts = mapped.CountBy(label => label).ToDictionary();
        string[] WithSamples(int count) =>
            [.. legend.Names.Where((_, label) => areas[label] > 0 && counts.GetValueOrDefault(label) == count)];

        if (WithSamples(0) is [_, ..] unsampled)
        {
            job.Warn(
                $"No sample lies where the map shows {Phrase.Quoted(unsampled)}, so areas cannot be estimated; sample every class, as design-sample does."
            );
            return null;
        }

        if (WithSamples(1) is [_, ..] sampledOnce)
        {
            job.Warn(
                $"Only one sample lies where the map shows {Phrase.Quoted(sampledOnce)}, so there are no intervals; add samples there."
            );
        }

        double total = areas.Sum();
        int[] strata = Array.ConvertAll(mapped, label => label < 0 ? areas.Length : label);
        return new Weighting(strata, [.. areas.Select(area => area / total), 0], Hectares: null);
    }

    public StratifiedSample ToSample(int[] groups) => new(Strata, Areas, groups);
}
