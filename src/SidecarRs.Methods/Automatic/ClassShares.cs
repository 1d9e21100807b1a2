using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Automatic;

/// <summary>
/// Analysts draw about as many polygons of a rare class as of a common one, so a learner maps too much of it. Each
/// class is therefore weighted by its share of the image over its share of the samples (after Saerens et al. 2002).
/// </summary>
internal static class ClassShares
{
    // Bayes' rule would take the whole ratio of the shares. But one of them is itself a classifier's estimate, and in
    // full the correction starves rare classes.
    private const double PriorExponent = 2 / 3.0;
    private const double AddedShare = 0.02;

    /// <param name="classifier">This takes the survey's features, which come first among the samples' features.</param>
    /// <param name="survey">Pixels from all over the image.</param>
    public static float[] Weights(FittedModel<int> classifier, float[][] survey, SampleSet<int> samples, Job job)
    {
        double[] ofImage = MeanProbabilities(classifier, survey, job);

        // Measured alike, or a class that is hard to find would seem rarer in the image, and be lowered further.
        double[] ofPixels = MeanProbabilities(classifier, samples.Columns[..survey.Length], job);
        int[] groups = Array.ConvertAll(samples.RowsByClass(), rows => samples.Groups.Gather(rows).Distinct().Count());

        float[] weights = new float[samples.ClassCount];
        for (int label = 0; label < weights.Length; label++)
        {
            // A rare class is in many blocks of a dense label raster, and a common one has large polygons.
            double ofSamples = Math.Min(groups[label] / (double)groups.Sum(), ofPixels[label]);
            weights[label] = (float)Math.Pow((ofImage[label] + AddedShare) / (ofSamples + AddedShare), PriorExponent);
        }

        float mean = weights.Average();
        return Array.ConvertAll(weights, weight => weight / mean);
    }

    private static double[] MeanProbabilities(FittedModel<int> classifier, float[][] columns, Job job)
    {
        int[] labels = new int[columns[0].Length];
        float[][] probabilities = [.. Enumerable.Range(0, classifier.ClassCount).Select(_ => new float[labels.Length])];
        new Predictor<int>(classifier).Predict(columns, .., labels, probabilities, job.Cancellation);
        return Array.ConvertAll(probabilities, ofClass => (double)ofClass.Average());
    }
}
