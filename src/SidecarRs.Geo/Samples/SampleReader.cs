using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Samples;

/// <summary>Reads the samples of one kind of target: classes, or a measured quantity.</summary>
public abstract class SampleReader<TTarget>
{
    // Samples are held in memory, and this many floats take 2 GB.
    private const long MostValues = 500_000_000;

    /// <summary>Finds the samples' pixels on the images, and computes the features there.</summary>
    public abstract LabelledSamples<TTarget> FromImages(BoundFeatures features, SampleSource samples, Job job);

    /// <param name="columns">These are names, or patterns with *. Without any, every column of measurements is a feature.</param>
    /// <param name="wanted">These features are computed from the columns. If it is null, the columns are the features.</param>
    public abstract LabelledSamples<TTarget> FromTable(
        SampleSource samples,
        IReadOnlyList<string> columns,
        FeatureSet? wanted,
        Job job
    );

    /// <summary>Says how to read validation samples that are to test what these training samples teach.</summary>
    public abstract SampleSource ForValidation(SampleSource training, Source file, Field field, Legend legend);

    /// <summary>Refuses samples from which nothing can be learnt, and drops the features that do not vary.</summary>
    public LabelledSamples<TTarget> ReadyToLearn(LabelledSamples<TTarget> samples, Job job)
    {
        CheckTargets(samples);
        int[] informative = FeatureScreening.Informative(samples.Set.Columns, samples.Features.Names, job);
        if (informative.Length == 0)
        {
            throw samples.Source.Fault(FeatureScreening.NothingToLearn);
        }

        return samples.WithFeatures(informative);
    }

    private protected abstract void CheckTargets(LabelledSamples<TTarget> samples);

    /// <summary>Computes the features at the pixels, unless they are too many for memory.</summary>
    private protected static float[][] ReadFeatures(
        BoundFeatures features,
        (int Column, int Row)[] pixels,
        Source source,
        Job job
    )
    {
        int featureCount = features.Features.Count;
        if ((long)pixels.Length * featureCount > MostValues)
        {
            throw source.Fault(
                $"{pixels.Length:N0} pixels of {featureCount:N0} features are more than the limit of {MostValues:N0} values; "
                    + "use fewer features or smaller polygons, or lower 'max-samples'."
            );
        }

        return features.At(pixels, job);
    }

    /// <summary>Pixels that thinning passed over are too like the drawn ones to test them, unless they are masked.</summary>
    /// <param name="beforeThinning">These are all the labelled pixels, if only some were drawn.</param>
    private protected static Footprint FootprintOf(
        BoundFeatures features,
        IEnumerable<(int Column, int Row)> drawn,
        PixelSet? beforeThinning,
        Job job
    )
    {
        if (beforeThinning is not null && features.Images.Mask is not null)
        {
            var firstFeature = features.Images.BindOwn(features.Features.Subset([0]));
            float[][] inEachTile = firstFeature.At(beforeThinning.TilePixels, job.Silent());
            beforeThinning.KeepTiles(FeatureColumns.CompleteRows(inEachTile));
        }

        return Footprints.Remember(features.Images.Grid, beforeThinning ?? new PixelSet(drawn));
    }
}
