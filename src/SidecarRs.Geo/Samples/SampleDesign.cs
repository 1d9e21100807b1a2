namespace SidecarRs.Geo.Samples;

/// <summary>How many points of a stratum count.</summary>
/// <param name="Present">So many are in the layer.</param>
/// <param name="Size">So many were drawn. It is larger if points were deleted, or the layer was filtered.</param>
public sealed record StratumCount(DesignStratum Stratum, int Present, double Size)
{
    public int Missing => (int)Math.Round(Size - Present);
}

/// <summary>
/// The points of a layer that design-sample drew, as far as the analyst has worked through them. They are in random order, so
/// those before the analyst stopped are a smaller sample of the same design.
/// </summary>
/// <param name="Reached">An unlabelled point among these was skipped, unless it lies outside the map.</param>
public sealed record SampleDesign(LayerPoint[] Reached, StratumCount[] Strata)
{
    public const int MostPoints = 1_000_000;

    // Some formats keep few digits of a share.
    private const double Rounding = 1e-3;

    /// <summary>The strata of the layer's points make up this share of the sampled area.</summary>
    public double CoveredShare => Strata.Sum(one => one.Stratum.Share);

    public bool MixesDesigns => CoveredShare > 1 + Rounding;

    public bool LacksStrata => CoveredShare < 1 - Rounding;

    /// <summary>So many points are known to have been drawn, but are not in the layer.</summary>
    public int Missing => Strata.Sum(one => one.Missing);

    /// <summary>The area that was sampled. It is null if the design does not record it.</summary>
    public double? Hectares =>
        Strata.All(one => one.Stratum.Hectares is not null)
            ? Strata.Sum(one => one.Stratum.Hectares) / (LacksStrata ? CoveredShare : 1)
            : null;

    public static bool IsRecordedIn(LayerPoint[] points) =>
        points.Any(point => point.Stratum is not null || point.MapCode is not null);

    /// <param name="labelled">These are the ids of the labelled points on the map.</param>
    /// <param name="unlabelled">These are the ids of the other points on the map.</param>
    public static SampleDesign Of(LayerPoint[] points, HashSet<long> labelled, HashSet<long> unlabelled)
    {
        bool hasOrder = points.All(point => point.Order is not null || point.Stratum is null);
        LayerPoint[] inOrder = hasOrder ? [.. points.OrderBy(point => point.Order)] : points;
        int last = Array.FindLastIndex(inOrder, point => labelled.Contains(point.Id));
        int stop = Array.FindIndex(inOrder, last + 1, point => unlabelled.Contains(point.Id));
        var reached = stop >= 0 && (hasOrder || LookShuffled(points)) ? inOrder[..stop] : inOrder;

        // If only the last points were deleted, the others are a smaller sample too.
        LayerPoint[] drawn = Array.FindAll(points, point => point.Stratum is not null);
        bool isFirstPart = drawn.Max(point => point.Order) <= drawn.Length;
        var reachedIn = reached.ToLookup(point => point.Stratum);
        var strata = new List<StratumCount>();
        foreach (var ofStratum in drawn.GroupBy(point => point.Stratum!))
        {
            int inLayer = ofStratum.Count();
            int size = isFirstPart ? inLayer : Math.Max(inLayer, ofStratum.Max(point => point.StratumSize) ?? 0);
            int present = reachedIn[ofStratum.Key].Count();
            strata.Add(new StratumCount(ofStratum.Key, present, size * (double)present / inLayer));
        }

        return new SampleDesign(reached, [.. strata]);
    }

    /// <summary>A layer that was sorted, by its labels or its strata, has long runs of one class.</summary>
    private static bool LookShuffled(LayerPoint[] points)
    {
        string[] classes = Array.ConvertAll(points, point => point.Stratum?.Code ?? $"{point.MapCode}");
        int changes = classes.Zip(classes.Skip(1)).Count(pair => pair.First != pair.Second);
        double chanceOfTheSame = classes
            .CountBy(code => code)
            .Sum(one => Math.Pow(one.Value / (double)classes.Length, 2));
        double expectedChanges = (classes.Length - 1) * (1 - chanceOfTheSame);
        return changes >= 0.75 * expectedChanges;
    }
}
