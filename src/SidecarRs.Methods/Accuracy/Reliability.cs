namespace SidecarRs.Methods.Accuracy;

/// <summary>A reliability diagram (Murphy and Winkler 1977): how often predictions of each confidence were right.</summary>
public static class Reliability
{
    private const int Bins = 10;
    private const int FewestInBin = 10;

    /// <returns>From each bin's mean confidence to its share of right predictions. Thin bins are left out.</returns>
    public static Dictionary<double, double> Curve(IEnumerable<WeightedPrediction> predictions)
    {
        var curve = new Dictionary<double, double>();
        foreach (var bin in predictions.GroupBy(prediction => Math.Min(Bins - 1, (int)(prediction.Confidence * Bins))))
        {
            double weight = bin.Sum(prediction => prediction.Weight);
            if (bin.Count() >= FewestInBin && weight > 0)
            {
                double confidence = bin.Sum(prediction => prediction.Weight * prediction.Confidence) / weight;
                curve[confidence] = bin.Sum(prediction => prediction.IsRight ? prediction.Weight : 0) / weight;
            }
        }

        return curve;
    }
}
