using MathNet.Numerics.Distributions;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Detection;

/// <summary>
/// A lower limit of the AUC for a few stands that all score far above the background. Ranks cannot tell a stand just above the
/// background from one far above it, so this uses the scores. It takes the stands' mean scores to be normally distributed.
/// </summary>
internal static class SeparatedStands
{
    // The posterior of the stands' mean and deviation is taken at so many quantiles of each.
    private const int Steps = 100;
    private const int BackgroundScores = 100;

    /// <param name="stands">These are the scores of each stand. There are three or more.</param>
    /// <param name="background">These scores ascend.</param>
    public static double LowestAuc(float[][] stands, float[] background)
    {
        int count = stands.Length;
        float[] means = Array.ConvertAll(stands, stand => stand.Average());
        var (mean, deviation) = Moments.MeanAndDeviation(means);
        double withinVariance = stands
            .Zip(means)
            .Average(one => one.First.Average(score => Math.Pow(score - one.Second, 2)));
        float[] backgroundScores = background.Spread(BackgroundScores);

        double[] chances = [.. Enumerable.Range(0, Steps).Select(step => (step + 0.5) / Steps)];
        double[] standardNormals = Array.ConvertAll(chances, chance => Normal.InvCDF(0, 1, chance));
        var aucs = new List<double>();
        foreach (double chance in chances)
        {
            double betweenVariance = (count - 1) * deviation * deviation / ChiSquared.InvCDF(count - 1, chance);
            double ofPixels = Math.Sqrt(betweenVariance + withinVariance);
            foreach (double normal in standardNormals)
            {
                double trueMean = mean + (normal * Math.Sqrt(betweenVariance / count));
                aucs.Add(backgroundScores.Average(score => ChanceAbove(score, trueMean, ofPixels)));
            }
        }

        aucs.Sort();
        return aucs[(int)(0.025 * aucs.Count)];
    }

    private static double ChanceAbove(double score, double mean, double deviation)
    {
        if (deviation == 0)
        {
            return mean > score ? 1 : 0;
        }

        return Normal.CDF(0, 1, (mean - score) / deviation);
    }
}
