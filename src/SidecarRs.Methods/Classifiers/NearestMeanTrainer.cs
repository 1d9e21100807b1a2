using System.Numerics.Tensors;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Classifiers;

/// <summary>Takes the class means for <see cref="NearestMean"/>.</summary>
/// <param name="ByAngle">Compare spectra by their angle instead of their Euclidean distance.</param>
public sealed record NearestMeanTrainer(bool ByAngle) : ITrainer<int>
{
    // At or below this the samples all lie on their means, and give the probabilities no scale.
    private const double SmallestSpread = 1e-20;

    public Training<int> Train(SampleSet<int> samples, Job job)
    {
        if (ByAngle && samples.FeatureCount < 2)
        {
            throw new InputException(
                InputRole.Classifier,
                "a spectral angle needs at least two bands; add bands or choose another classifier."
            );
        }

        float[][] means = Array.ConvertAll(samples.RowsByClass(), rows => ClassMean(samples, rows));
        double spread = MeanSquaredDistance(samples, means, job);
        float usableSpread = spread > SmallestSpread ? (float)spread : 1;
        return new Training<int>(new NearestMean(samples.FeatureCount, means, ByAngle, usableSpread));
    }

    private float[] ClassMean(SampleSet<int> samples, int[] rows)
    {
        float[] mean = new float[samples.FeatureCount];
        for (int feature = 0; feature < mean.Length; feature++)
        {
            mean[feature] = (float)Moments.MeanAndDeviation(samples.Columns[feature].Gather(rows)).Mean;
        }

        NormaliseIfByAngle(mean);
        return mean;
    }

    private double MeanSquaredDistance(SampleSet<int> samples, float[][] means, Job job)
    {
        float[] spectrum = new float[samples.FeatureCount];
        double sum = 0;
        for (int row = 0; row < samples.Count; row++)
        {
            job.ThrowIfCancelled();
            for (int feature = 0; feature < spectrum.Length; feature++)
            {
                spectrum[feature] = samples.Columns[feature][row];
            }

            NormaliseIfByAngle(spectrum);
            float distance = TensorPrimitives.Distance(spectrum, means[samples.Labels[row]]);
            sum += Math.Pow(distance, 2);
        }

        return sum / samples.Count;
    }

    private void NormaliseIfByAngle(float[] spectrum)
    {
        if (!ByAngle)
        {
            return;
        }

        float length = TensorPrimitives.Norm(spectrum);
        if (length > 0)
        {
            TensorPrimitives.Divide(spectrum, length, spectrum);
        }
    }
}
