using MathNet.Numerics.Distributions;
using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>The reference samples and unlabelled points that lie on a map, and the ways to weigh them by that map alone.</summary>
internal sealed record SampledMap(ReferenceSamples Reference, WeightedPoint[] Points, Legend Legend, ClassSizes Sizes)
{
    public string Name => Reference.Samples.Source.Name;

    public double Area => Sizes.Areas.Sum();

    private int SampleCount => Reference.Samples.Pixels.Length;

    /// <param name="mapped">These are the map's labels at <see cref="ReferenceSamples.AllPlaces"/>.</param>
    public static SampledMap Of(ReferenceSamples reference, int[] mapped, Legend legend, ClassSizes sizes)
    {
        // Points count one by one, as the estimator's authors have it. The pixels of a polygon are plainly not independent.
        var pixels = reference.Samples.Pixels;
        bool arePoints = reference.Samples.Kind != SampleKind.Polygons;
        var places = reference.AllPlaces;
        var points = new List<WeightedPoint>();
        for (int index = 0; index < places.Length; index++)
        {
            if (mapped[index] >= 0)
            {
                long id =
                    index < pixels.Length ? pixels[index].Feature : reference.Unlabelled[index - pixels.Length].Id;
                int group = arePoints ? index : pixels[index].Group;
                points.Add(new WeightedPoint(index, id, places[index], mapped[index], group));
            }
        }

        return new SampledMap(reference, [.. points], legend, sizes);
    }

    public bool IsLabelled(WeightedPoint point) => point.Index < SampleCount;

    /// <summary>Weighs with the map's own classes as strata. It warns and gives null if some class has no sample.</summary>
    public Weighting? ByMapClasses(DesignBasis basis, Job job)
    {
        double[] areas = Sizes.Areas;
        var labelled = Points.Where(IsLabelled).CountBy(point => point.Mapped).ToDictionary();
        string[] WithSamples(int count) =>
            [.. Legend.Names.Where((_, label) => areas[label] > 0 && labelled.GetValueOrDefault(label) == count)];

        if (WithSamples(0) is [_, ..] unsampled)
        {
            job.Warn(
                $"No sample lies where the map shows {Phrase.Quoted(unsampled)}, so areas cannot be estimated; sample every class, as 'design-sample' does."
            );
            return null;
        }

        if (WithSamples(1) is [_, ..] sampledOnce)
        {
            job.Warn(
                $"Only one sample lies where the map shows {Phrase.Quoted(sampledOnce)}, so there are no standard errors; add samples there."
            );
        }

        var counts = Points.CountBy(point => point.Mapped).ToDictionary();
        SampledStratum[] strata =
        [
            .. areas.Select((area, label) => new SampledStratum(area, counts.GetValueOrDefault(label))),
        ];
        return Weighted(basis, Points.Select(point => point with { Stratum = point.Mapped }), strata, job);
    }

    /// <summary>Weighs all points alike, and warns if their classes on the map show that they were not drawn so.</summary>
    public Weighting AsSimpleRandom(Job job)
    {
        var basis = DesignBasis.Stated;
        if (Reference.Samples.Kind == SampleKind.Points && !FollowTheClassShares())
        {
            basis = DesignBasis.Assumed;
            job.WarnFirst(
                $"The points of '{Name}' were not drawn at random over the whole map: some classes have far more of them than their areas explain. "
                    + "So the figures by area are wrong. If they were drawn within this map's classes, set 'design' to 'stratified'."
            );
        }

        return Weighted(basis, Points, [new SampledStratum(Area, Points.Length)], job);
    }

    /// <summary>Completes a weighting, and allows for pixels of unequal area.</summary>
    public Weighting Weighted(DesignBasis basis, IEnumerable<WeightedPoint> points, SampledStratum[] strata, Job job)
    {
        WeightedPoint[] all = [.. points];
        if (Sizes.PixelAreas is { OfEveryPixel: null } areas && WereDrawnByPixel(all, areas))
        {
            job.Assume(
                "The map's pixels differ in area, and the samples are spread evenly over the pixels. So each sample counts by its pixel's area."
            );
            var means = all.GroupBy(point => point.Stratum)
                .ToDictionary(stratum => stratum.Key, stratum => stratum.Average(point => areas.At(point.Place)));
            all = Array.ConvertAll(all, point =>
                point with
                {
                    RelativeWeight = areas.At(point.Place) / means[point.Stratum],
                }
            );
        }

        return new Weighting(basis, all, strata, SampleCount);
    }

    /// <summary>Tells whether the points leave a part of the map unsampled.</summary>
    public bool HasGaps(Weighting weighting) =>
        SampleCoverage.HasGaps(
            Array.ConvertAll(weighting.Points, point => point.Place),
            Sizes.SpreadPixels,
            expectedPoints: Area / weighting.Points.Max(weighting.AreaOf)
        );

    /// <summary>
    /// In Web Mercator or in degrees, a program may give each pixel the same chance, or each hectare. The likelihood ratio of the
    /// points' places tells which it did. If it cannot tell, the two give nearly the same figures.
    /// </summary>
    private bool WereDrawnByPixel(WeightedPoint[] points, PixelAreas areas)
    {
        if (Reference.Samples.Kind != SampleKind.Points)
        {
            return true;
        }

        // Layers that record their strata's sizes were drawn by area.
        if (Reference.LayerPoints.Any(point => point.StratumSize is not null))
        {
            return false;
        }

        double MeanPixel(int label) => Sizes.Areas[label] / Sizes.Pixels[label];
        return points.Sum(point => Math.Log(areas.At(point.Place) / MeanPixel(point.Mapped))) < 0;
    }

    /// <summary>Tests each class's count against its share, of the pixels or of the area, with the binomial distribution.</summary>
    private bool FollowTheClassShares()
    {
        const double Unlikely = 1e-4;

        var counts = Points.CountBy(point => point.Mapped);
        return counts.All(count =>
        {
            double ofPixels = Sizes.Pixels[count.Key] / (double)Sizes.Pixels.Sum();
            double share = Math.Max(ofPixels, Sizes.Areas[count.Key] / Area);
            return 1 - Binomial.CDF(Math.Min(1, share), Points.Length, count.Value - 1) > Unlikely;
        });
    }
}
