using SidecarRs.Geo.Images;
using SidecarRs.Methods.Change;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping;

/// <summary>Changes a model's features so that they see another image as they saw the model's own.</summary>
/// <param name="bind">This finds features on the other image.</param>
internal sealed class ImageAdapter(FeatureSet features, TrainingImage trained, Func<FeatureSet, BoundFeatures> bind)
{
    private const int FewestPairs = 100;
    private const int SampledPixels = 4000;

    // Each band of the result is a sum of all bands.
    private const int MostMixedBands = 300;

    /// <summary>The last adaptation is right only if most of the ground has kept its class.</summary>
    public bool TakesGroundAsUnchanged { get; private set; }

    /// <returns>The features, and the words that complete "The image was matched to the model's own".</returns>
    public (FeatureSet Features, string How) Adapt(AdaptChoice choice, Job job)
    {
        // A layer, such as the heights, does not change with the year.
        var all = TrainingImage.BandsOf(features);
        int[] dated = [.. Enumerable.Range(0, all.Count).Where(band => all.Features[band].Steps.Length > 0)];
        var bands = all.Subset(dated);
        var (adaptation, how) = Fit(choice, trained.BandValues.Gather(dated), bind(bands), job);

        var adapted = new Dictionary<Methods.Bands.Band, Feature>();
        foreach (var (index, band) in bands.Features.Cast<BandFeature>().Index())
        {
            int[] used =
            [
                .. Enumerable
                    .Range(0, bands.Count)
                    .Where(other => other == index || adaptation.Weights[index][other] != 0),
            ];
            adapted[band.Band] = new LinearFeature(
                band.Name,
                bands.Subset(used).Features,
                adaptation.Weights[index].Gather(used),
                adaptation.Constants[index]
            )
            {
                Variable = band.Variable,
            };
        }

        return (features.WithBandsReplaced(band => adapted.GetValueOrDefault(band.Band, band)), how);
    }

    private (BandAdaptation Adaptation, string How) Fit(
        AdaptChoice choice,
        float[][] reference,
        BoundFeatures image,
        Job job
    )
    {
        // The pixels of several seasons show no one state of the ground.
        if (choice == AdaptChoice.Auto && reference.Length <= MostMixedBands && trained.Seasons.Length <= 1)
        {
            var (rows, places) = trained.On(image.Images.Grid, image.Images.Images[0].Source);
            float[][] after = image.At(places, job);
            int[] complete = FeatureColumns.CompleteRows(after);
            if (complete.Length >= Math.Max(FewestPairs, reference.Length))
            {
                float[][] before = Array.ConvertAll(reference, band => band.Gather(rows.Gather(complete)));
                var regression = BandAdaptation.BySameGround(
                    before,
                    Array.ConvertAll(after, band => band.Gather(complete))
                );
                TakesGroundAsUnchanged = true;
                return (regression, $"by a robust regression on {complete.Length:N0} pixels that both show");
            }
        }

        float[][] sampled = NeighbourSampler.AllOver(image, job, SampledPixels).Values;
        if (sampled[0].Length < FewestPairs)
        {
            throw new InputException(
                "adapt",
                $"fewer than {FewestPairs} pixels have data in every band, which is too few to match; give a larger image, or leave it out."
            );
        }

        return choice == AdaptChoice.Moments
            ? (BandAdaptation.ByMoments(reference, sampled), "by each band's mean and standard deviation")
            : (
                BandAdaptation.Undoing(ImageShift.OfLikePixels(reference, sampled)),
                "by the shift that brings its pixels nearest to like ones"
            );
    }
}
