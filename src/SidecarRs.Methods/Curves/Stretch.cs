namespace SidecarRs.Methods.Curves;

/// <summary>The observations of a curve from one break on, with their fit and their residuals. For one thread.</summary>
internal sealed class Stretch(double[] days, int bandCount)
{
    // An observation is a spike if it differs from the median of so many around it.
    private const int SpikeNeighbourhood = 7;
    private const double SpikeDeviations = 3.5;
    private const int CleaningRounds = 2;

    // Noise below this share of a band's values is rounding.
    private const double LeastNoise = 1e-3;

    private readonly double[] terms = HarmonicFit.TermsOf(days);
    private readonly float[] residuals = new float[days.Length * bandCount];
    private readonly float[] scratch = new float[Math.Max(days.Length, bandCount)];
    private readonly float[] deviations = new float[days.Length];
    private readonly float[] distances = new float[days.Length];

    public HarmonicFit Fit { get; } = new(bandCount);

    public Curve Curve { get; private set; } = new([], bandCount);

    /// <summary>These observations, such as missed clouds, take no part in the fit.</summary>
    public bool[] IsOutlier { get; } = new bool[days.Length];

    public void Take(Curve curve)
    {
        Curve = curve;
        for (int band = 0; band < bandCount; band++)
        {
            double size = 0;
            for (int observation = 0; observation < curve.Count; observation++)
            {
                size += Math.Abs(curve[observation][band]);
            }

            Fit.Noise[band] = Math.Max(curve.Noise(band, scratch), Math.Max(1e-12, LeastNoise * size / curve.Count));
        }
    }

    public ReadOnlySpan<double> TermsOfStep(int step) =>
        terms.AsSpan(step * HarmonicFit.TermCount, HarmonicFit.TermCount);

    public ReadOnlySpan<double> TermsOf(int observation) => TermsOfStep(Curve.Step(observation));

    /// <summary>Gives an observation's residuals as they were last computed.</summary>
    public Span<float> Residuals(int observation) => residuals.AsSpan(observation * bandCount, bandCount);

    /// <param name="whiten">The residuals are wanted in standard deviations, and not in the bands' units.</param>
    public void ComputeResiduals(int start, int end, bool whiten)
    {
        for (int observation = start; observation < end; observation++)
        {
            var own = Residuals(observation);
            var values = Curve[observation];
            var ownTerms = TermsOf(observation);
            for (int band = 0; band < bandCount; band++)
            {
                own[band] = (float)(values[band] - Fit.Predict(ownTerms, band));
            }

            if (whiten)
            {
                Fit.Whiten(own);
            }
        }
    }

    /// <summary>Fits some observations without their spikes. A step of any size is no spike, so it stays in the residuals.</summary>
    public void FitWithoutSpikes(int start, int end)
    {
        Array.Clear(IsOutlier, start, Curve.Count - start);
        Refit(start, end);
        for (int round = 0; round < CleaningRounds; round++)
        {
            MarkOutliers(start, end, Math.Min(SpikeNeighbourhood, end - start));
            Refit(start, end);
        }
    }

    /// <summary>Also leaves out whatever else lies far from the fit, such as several missed clouds in a row.</summary>
    public void FitWithoutOutliers(int start, int end)
    {
        MarkOutliers(start, end, neighbourhood: 0);
        Refit(start, end);
    }

    /// <param name="step">This is taken off the values from an observation on, and stands in place of the trend.</param>
    public void Refit(int start, int end, (int From, float[] Size)? step = null)
    {
        Fit.Clear();
        for (int observation = start; observation < end; observation++)
        {
            if (IsOutlier[observation])
            {
                continue;
            }

            var values = Curve[observation];
            if (step is var (from, size) && observation >= from)
            {
                for (int band = 0; band < bandCount; band++)
                {
                    scratch[band] = values[band] - size[band];
                }

                values = scratch;
            }

            Fit.Add(TermsOf(observation), values);
        }

        Fit.Solve(withTrend: step is null);
    }

    /// <summary>Gives each band's median residual over some observations.</summary>
    public void MedianResiduals(int start, int end, Span<float> medians)
    {
        for (int band = 0; band < bandCount; band++)
        {
            medians[band] = MedianResidual(start, end, band);
        }
    }

    public static double Dot(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        float sum = 0;
        for (int band = 0; band < first.Length; band++)
        {
            sum += first[band] * second[band];
        }

        return sum;
    }

    private float MedianResidual(int start, int end, int band)
    {
        for (int observation = start; observation < end; observation++)
        {
            scratch[observation - start] = residuals[(observation * bandCount) + band];
        }

        return Medians.InPlace(scratch.AsSpan(0, end - start));
    }

    /// <param name="neighbourhood">Each residual is compared with the median of so many around it. With 0 it is taken as it is.</param>
    private void MarkOutliers(int start, int end, int neighbourhood)
    {
        ComputeResiduals(start, end, whiten: false);
        Array.Clear(distances, start, end - start);
        for (int band = 0; band < bandCount; band++)
        {
            for (int observation = start; observation < end; observation++)
            {
                int first = Math.Clamp(observation - (neighbourhood / 2), start, end - neighbourhood);
                float usual = neighbourhood == 0 ? 0 : MedianResidual(first, first + neighbourhood, band);
                deviations[observation] = Math.Abs(Residuals(observation)[band] - usual);
            }

            deviations.AsSpan(start..end).CopyTo(scratch);
            double spread = Math.Max(
                Fit.Noise[band],
                Medians.DeviationsPerMedian * Medians.InPlace(scratch.AsSpan(0, end - start))
            );
            for (int observation = start; observation < end; observation++)
            {
                distances[observation] += (float)Math.Pow(deviations[observation] / spread, 2);
            }
        }

        for (int observation = start; observation < end; observation++)
        {
            IsOutlier[observation] = distances[observation] > bandCount * SpikeDeviations * SpikeDeviations;
        }
    }
}
