using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>How it is known that the samples were drawn at random. Results give it by this name.</summary>
internal enum DesignBasis
{
    /// <summary>The layer records it.</summary>
    [Choice("known", "Recorded in the layer")]
    Known,

    /// <summary>The analyst says so.</summary>
    [Choice("stated", "Stated")]
    Stated,

    /// <summary>Nobody says so, or the points contradict it.</summary>
    [Choice("assumed", "Assumed")]
    Assumed,

    /// <summary>No areas were estimated.</summary>
    [Choice("none", "None")]
    None,
}

/// <summary>A reference sample or a skipped point that lies on the map.</summary>
/// <param name="Index">This is its position in <see cref="ReferenceSamples.AllPlaces"/>.</param>
internal sealed record WeightedPoint(int Index, long Id, (int Column, int Row) Place, int Mapped, int Group)
{
    public int Stratum { get; init; }

    /// <summary>It stands for this many times the area of an average point of its stratum.</summary>
    public double RelativeWeight { get; init; } = 1;
}

/// <summary>How much of the map each reference sample stands for.</summary>
/// <param name="Strata">Their areas are in hectares or, without a CRS, in pixels.</param>
/// <param name="SampleCount">A point with a lower index is labelled, and any other was skipped.</param>
internal sealed record Weighting(DesignBasis Basis, WeightedPoint[] Points, SampledStratum[] Strata, int SampleCount)
{
    /// <summary>The points speak of only a part of the map.</summary>
    public bool IsForAPart { get; init; }

    /// <summary>Counts the points that were left without a label, or deleted.</summary>
    public int SkippedCount => Points.Count(IsSkipped) + Strata.Sum(stratum => stratum.Deleted);

    /// <summary>The area that the deleted points stand for.</summary>
    public double DeletedArea =>
        Strata.Where(stratum => stratum.Deleted > 0).Sum(stratum => stratum.Area * stratum.Deleted / stratum.Size);

    /// <summary>Gives each labelled sample its area, together with a part of that of its stratum's skipped points.</summary>
    public DesignWeights OfSamples
    {
        get
        {
            double[] weights = new double[SampleCount];
            foreach (var ofStratum in Points.GroupBy(point => point.Stratum))
            {
                var stratum = Strata[ofStratum.Key];
                WeightedPoint[] labelled = [.. ofStratum.Where(point => !IsSkipped(point))];
                double all = ofStratum.Sum(AreaOf) * stratum.Size / (stratum.Size - stratum.Deleted);
                double raising = all / labelled.Sum(AreaOf);
                Array.ForEach(labelled, point => weights[point.Index] = raising * AreaOf(point));
            }

            double skipped = Points.Where(IsSkipped).Sum(AreaOf) + DeletedArea;
            return new DesignWeights(weights, skipped / (Points.Sum(AreaOf) + DeletedArea));
        }
    }

    public bool IsSkipped(WeightedPoint point) => point.Index >= SampleCount;

    public double AreaOf(WeightedPoint point) =>
        point.RelativeWeight * Strata[point.Stratum].Area / Strata[point.Stratum].Size;

    /// <summary>Estimates the areas and accuracies of the ground that holds these points.</summary>
    /// <param name="mapped">There is a label for each point's index. A point with a negative one does not count.</param>
    /// <param name="reference">These are the samples' true classes.</param>
    public AreaEstimate Estimate(IEnumerable<WeightedPoint> points, int[] mapped, int[] reference, int classCount)
    {
        SurveyedPoint Surveyed(WeightedPoint point) =>
            new(point.Stratum, point.Group, mapped[point.Index], IsSkipped(point) ? -1 : reference[point.Index])
            {
                RelativeWeight = point.RelativeWeight,
            };

        return new AreaEstimate(
            [.. points.Where(point => mapped[point.Index] >= 0).Select(Surveyed)],
            Strata,
            classCount
        );
    }
}
