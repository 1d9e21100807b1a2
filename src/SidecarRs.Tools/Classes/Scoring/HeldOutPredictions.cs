using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Tools.Classes.Scoring;

/// <summary>What a classifier made of one sample that it had not seen.</summary>
/// <param name="Row">This is the sample's row.</param>
/// <param name="Confidence">The probability of the class that it was given.</param>
/// <param name="Support">The probability of the sample's own class.</param>
internal readonly record struct HeldOutPrediction(
    int Row,
    int Group,
    int Mapped,
    bool IsRight,
    float Confidence,
    float Support
)
{
    /// <param name="sample">Its class is a label of the training samples.</param>
    /// <param name="label">This is among the fold's own classes, as those of <paramref name="probabilityOf"/> are.</param>
    public static HeldOutPrediction Of(
        HeldOutFold<int> fold,
        (int Row, int Group, int Class) sample,
        int label,
        Func<int, float> probabilityOf
    )
    {
        int mapped = fold.OriginalLabels[label];
        int ownLabel = Array.IndexOf(fold.OriginalLabels, sample.Class);
        float support = ownLabel >= 0 ? probabilityOf(ownLabel) : 0;
        return new HeldOutPrediction(
            sample.Row,
            sample.Group,
            mapped,
            mapped == sample.Class,
            probabilityOf(label),
            support
        );
    }
}

internal static class HeldOutPredictions
{
    /// <param name="reference">The samples' classes as labels of the training samples.</param>
    public static List<HeldOutPrediction> Of(HeldOutFold<int> fold, SampleSet<int> samples, int[] reference, Job job)
    {
        float[][] probabilities = Array.ConvertAll(fold.OriginalLabels, _ => new float[fold.Rows.Length]);
        int[] labels = fold.Training.Predict(samples.WithRows(fold.Rows).Columns, job.Silent(), probabilities);

        var predictions = new List<HeldOutPrediction>();
        for (int i = 0; i < labels.Length; i++)
        {
            if (labels[i] != Classifier.NoLabel)
            {
                int row = fold.Rows[i];
                var sample = (row, samples.Groups[row], reference[row]);
                predictions.Add(HeldOutPrediction.Of(fold, sample, labels[i], label => probabilities[label][i]));
            }
        }

        return predictions;
    }

    /// <summary>Weighs predictions by the samples' design or else, if the map's shares are known, by those. Otherwise they count alike.</summary>
    /// <param name="tests">The predictions' rows are its samples.</param>
    public static WeightedPrediction[] Weigh(
        IReadOnlyList<HeldOutPrediction> predictions,
        Assessment tests,
        double[]? mappedShares
    )
    {
        double[] weights = [.. predictions.Select(one => tests.Weights?.OfSample[one.Row] ?? 1)];
        if (tests.Weights is null && mappedShares is not null)
        {
            weights = MapWeights.Of(
                [.. predictions.Select(one => (one.Group, one.Mapped, tests.Reference[one.Row]))],
                mappedShares
            );
        }

        return
        [
            .. predictions.Zip(weights, (one, weight) =>
                new WeightedPrediction(one.Group, one.Mapped, one.Confidence, one.IsRight, weight)
            ),
        ];
    }
}
