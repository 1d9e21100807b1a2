using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>Gives each label its chance of being right, and removes those below a limit.</summary>
/// <param name="calibration">Without it, the confidence is the classifier's own probability.</param>
internal sealed class ConfidenceStage(ConfidenceCalibration? calibration, double lowest, bool isAfterFilter)
    : IMapStage<int>
{
    public int Halo => 0;

    public bool NeedsProbabilities => true;

    public Predictions<int> Apply(Predictions<int> predictions, PlanePool memory, CancellationToken cancellation)
    {
        int[] labels = [.. predictions.Targets];
        float[] confidence = new float[labels.Length];
        for (int pixel = 0; pixel < labels.Length; pixel++)
        {
            if (labels[pixel] == Classifier.NoLabel)
            {
                confidence[pixel] = float.NaN;
                continue;
            }

            confidence[pixel] = ChanceOf(labels[pixel], predictions.Probabilities, pixel);
            if (confidence[pixel] < lowest)
            {
                labels[pixel] = Classifier.NoLabel;
            }
        }

        return predictions with
        {
            Targets = labels,
            Confidence = confidence,
        };
    }

    /// <summary>
    /// The calibration is of the classifier's favourite class. Where a filter has put another in its place, that one
    /// gets its share of the chance that the favourite is wrong.
    /// </summary>
    private float ChanceOf(int label, float[][] probabilities, int pixel)
    {
        float own = probabilities[label][pixel];
        if (calibration is null)
        {
            return own;
        }

        int favourite = label;
        for (int other = 0; other < probabilities.Length && isAfterFilter; other++)
        {
            favourite = probabilities[other][pixel] > probabilities[favourite][pixel] ? other : favourite;
        }

        if (favourite == label)
        {
            return calibration.Apply(own, label);
        }

        float highest = probabilities[favourite][pixel];
        float shareOfTheRest = highest < 1 ? Math.Min(1, own / (1 - highest)) : 0;
        return (1 - calibration.Apply(highest, favourite)) * shareOfTheRest;
    }
}
