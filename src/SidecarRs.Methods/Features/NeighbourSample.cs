using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Features;

/// <summary>Holds some pixels of an image, each with the pixel beside or below it. It tells how values spread, and how rough they are.</summary>
/// <param name="Values">There is one array for each feature, without missing values.</param>
/// <param name="Neighbours">The same features at the neighbours; NaN where missing.</param>
public sealed record NeighbourSample(
    IReadOnlyList<Feature> Features,
    (int Column, int Row)[] Places,
    float[][] Values,
    float[][] Neighbours
)
{
    public int Count => Places.Length;

    /// <summary>Takes the neighbour to the right and downwards in turn, so that an image of stripes does not seem smooth.</summary>
    /// <param name="turn">The pixel's position in the sample.</param>
    public static (int Column, int Row) NeighbourOf((int Column, int Row) pixel, int turn) =>
        turn % 2 == 0 ? (pixel.Column + 1, pixel.Row) : (pixel.Column, pixel.Row + 1);

    public NeighbourSample WithFeatures(int[] features) =>
        new(
            [.. features.Select(index => Features[index])],
            Places,
            Values.Gather(features),
            Neighbours.Gather(features)
        );

    /// <summary>The values of features that are made of this sample's bands, and look at no neighbour.</summary>
    public float[][] Compute(FeatureSet features, Job job)
    {
        var bands = Features.Zip(Values).Where(one => one.First is BandFeature);
        var valuesOf = bands.ToDictionary(one => ((BandFeature)one.First).Band, one => one.Second);
        return new ColumnSource(features, Count, band => valuesOf[band]).Survey(features.Features, job);
    }

    /// <summary>The components of the standardised features, but for those that are only rounding error.</summary>
    public LinearFeature[] PrincipalComponents(int most, Job job)
    {
        // This is a share of the variance of one standardised feature.
        const double NegligibleVariance = 1e-8;

        if (Count < 2)
        {
            return [];
        }

        var components = Components.Principal(
            Features,
            Scatter.Of(Values, weights: null, job.Cancellation),
            standardise: true
        );
        int varying = components.Eigenvalues.Count(variance => variance > NegligibleVariance);
        return components.Leading(Math.Min(most, varying));
    }
}
