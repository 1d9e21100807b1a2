using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Regression;
using SidecarRs.Methods.Samples;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Quantities;

/// <summary>What is known of the values that a quantity can take.</summary>
internal sealed record ValueScaleOptions
{
    // If some measurements are zero, this share of their mean is added before the logarithm is taken.
    private const float OffsetShare = 0.1f;

    [Parameter("Lowest possible value", "Such as 0 for biomass. The map and its intervals stay at or above it.")]
    public double? Minimum { get; init; }

    [Parameter(
        "Highest possible value",
        "Such as 100 for a percentage. The map and its intervals stay at or below it."
    )]
    public double? Maximum { get; init; }

    [Parameter(
        "Learn the logarithm",
        "For a quantity that is never negative and whose errors grow with it, such as biomass. The map is still in the unit of the measurements."
    )]
    public bool Log { get; init; }

    /// <summary>Gives the scale on which a regressor learns these measurements.</summary>
    public ValueScale For(SampleSet<float> samples)
    {
        float lowest = samples.Values.Min();
        float highest = samples.Values.Max();
        var scale = new ValueScale(
            (float)(Minimum ?? double.NegativeInfinity),
            (float)(Maximum ?? double.PositiveInfinity)
        );
        if (lowest < scale.Minimum || highest > scale.Maximum)
        {
            throw new InputException(
                lowest < scale.Minimum ? "minimum" : "maximum",
                $"the measurements run from {lowest:G6} to {highest:G6}, which is beyond it; check the bound, and the measurements' unit."
            );
        }

        if (!Log)
        {
            return scale;
        }

        if (lowest < 0)
        {
            throw new InputException(
                "log",
                $"a measurement is {lowest:G6}, and a negative value has no logarithm; leave it off."
            );
        }

        float offset = lowest > 0 ? 0 : OffsetShare * samples.Values.Average();
        return new ValueScale(Math.Max(0, scale.Minimum), scale.Maximum, IsLogarithmic: true, offset);
    }

    /// <summary>If no measurement is negative, a new one hardly will be. So no interval then reaches below zero.</summary>
    public ValueScale ForIntervals(SampleSet<float> samples)
    {
        var scale = For(samples);
        return Minimum is null && samples.Values.Min() >= 0 ? scale with { Minimum = 0 } : scale;
    }

    /// <summary>Makes a learner keep to these options.</summary>
    public ILearner<float> ApplyTo(ILearner<float> learner) =>
        this is { Minimum: null, Maximum: null, Log: false } ? learner : new ScaledLearner(learner, this);

    private sealed record ScaledLearner(ILearner<float> Learner, ValueScaleOptions Options) : ILearner<float>
    {
        public int MostSamples => Learner.MostSamples;

        public double RelativeTime => Learner.RelativeTime;

        public TrainingPlan<float> Plan(TrainingData<float> data, Job job)
        {
            var scale = Options.For(data.Samples.Set);
            if (scale.Offset > 0)
            {
                job.Assume(
                    $"Some measurements are zero, so the logarithm of the value plus {scale.Offset:G3} was learnt."
                );
            }

            var plain = Learner.Plan(data, job);
            Func<int, ITrainer<float>> Scaled(Func<int, ITrainer<float>> createTrainer) =>
                seed => new ScaledTrainer(createTrainer(seed), plain.CreateTrainer(seed), scale, seed);

            (string, string[])[] settings =
            [
                ("minimum", Options.Minimum is null ? [] : [$"{Options.Minimum}"]),
                ("maximum", Options.Maximum is null ? [] : [$"{Options.Maximum}"]),
                ("log", Options.Log ? ["true"] : []),
            ];
            return plain with
            {
                Settings = [.. plain.Settings, .. settings],
                CreateTrainer = Scaled(plain.CreateTrainer),
                Search = plain.Search is { } search
                    ? search with
                    {
                        CreateTrainer = Scaled(search.CreateTrainer),
                    }
                    : null,
            };
        }
    }
}
