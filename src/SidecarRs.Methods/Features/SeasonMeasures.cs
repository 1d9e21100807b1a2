using SidecarRs.Methods.Curves;

namespace SidecarRs.Methods.Features;

/// <summary>Computes the statistics of seasons for a tile.</summary>
internal static class SeasonMeasures
{
    private const int Count = 6;

    /// <summary>
    /// Gives the start, peak, end, length and amplitude of each pixel's largest season, and the number of its seasons. A pixel
    /// without a season gets zeros, since forest and water must be mapped too.
    /// </summary>
    public static float[][] Of(float[][] dates, double[] days, FeatureEvaluator tile)
    {
        float[][] planes = [.. Enumerable.Range(0, Count).Select(_ => tile.NewPlane())];
        var finder = new SeasonFinder(days, SeasonFinder.UsualThreshold);
        var curve = new Curve(days, bandCount: 1);
        for (int pixel = 0; pixel < planes[0].Length; pixel++)
        {
            tile.Cancellation.ThrowIfCancellationRequested();
            curve.Clear();
            for (int step = 0; step < dates.Length; step++)
            {
                curve.Add(step, dates[step].AsSpan(pixel, 1));
            }

            bool isKnown = SeasonFinder.IsLongEnough(curve.Count, curve.Span);
            var seasons = isKnown ? finder.Find(curve) : [];
            var (start, peak, end, amplitude, _) = seasons.DefaultIfEmpty().MaxBy(season => season.Amplitude);
            ReadOnlySpan<double> measures = [start, peak, end, end - start, amplitude, seasons.Count];
            for (int measure = 0; measure < Count; measure++)
            {
                planes[measure][pixel] = isKnown ? (float)measures[measure] : float.NaN;
            }
        }

        return planes;
    }
}
