using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping;

/// <summary>Counts pixels far outside the training samples' range, the sign of an image in other units.</summary>
internal readonly record struct RangeCheck(long Inspected, long Unfamiliar)
{
    // A prime, so that the inspected pixels do not line up in columns.
    private const int InspectionStep = 97;

    public static RangeCheck Of<TTarget>(float[][] features, Model<TTarget> model)
    {
        int inspected = 0;
        int unfamiliar = 0;
        for (int pixel = 0; pixel < features[0].Length; pixel += InspectionStep)
        {
            if (OutsideRange(features, pixel, model) is int outside)
            {
                inspected++;
                unfamiliar += 2 * outside > features.Length ? 1 : 0;
            }
        }

        return new RangeCheck(inspected, unfamiliar);
    }

    public RangeCheck Plus(RangeCheck other) => new(Inspected + other.Inspected, Unfamiliar + other.Unfamiliar);

    public void WarnIfMostAreUnfamiliar(Job job)
    {
        if (2 * Unfamiliar > Inspected)
        {
            job.WarnFirst(
                $"About {Unfamiliar / (double)Inspected:0%} of the pixels lie outside the range of the training samples in most features, so the map is probably wrong; "
                    + "check that the image has the same units and processing level as the one trained on, and if not, give 'scale' and 'offset'."
            );
        }
    }

    /// <summary>Counts the features in which a pixel is outside the range. It gives null for a pixel that lacks one.</summary>
    private static int? OutsideRange<TTarget>(float[][] features, int pixel, Model<TTarget> model)
    {
        int outside = 0;
        for (int feature = 0; feature < features.Length; feature++)
        {
            float value = features[feature][pixel];
            if (float.IsNaN(value))
            {
                return null;
            }

            outside += value < model.Minima[feature] || value > model.Maxima[feature] ? 1 : 0;
        }

        return outside;
    }
}
