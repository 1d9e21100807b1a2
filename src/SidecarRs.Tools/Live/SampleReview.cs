using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Running;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Live;

/// <summary>What a session's samples are worth so far.</summary>
/// <param name="Bands">These are the bands of the signatures. A hyperspectral image gives only some.</param>
/// <param name="Accuracy">This is the accuracy of the preview's classifier before smoothing. It is null if nothing can be held out.</param>
internal sealed record SampleReview(
    SampleReview.SignatureBand[] Bands,
    SampleReview.Signature[] Classes,
    AccuracyResult? Accuracy,
    Suspect[] SuspectSamples,
    string[] Warnings
)
{
    public SignatureBand[] Indices { get; init; } = [];

    public static SampleReview Of(LiveImage image, LiveSamples live, Job job)
    {
        var recipe = image.Recipe;
        SignatureBand[] described =
        [
            .. image
                .Features.Features.Skip(recipe.Components.Length)
                .Take(recipe.Bands.Length + recipe.Indices.Length)
                .Select(SignatureBand.Of),
        ];
        return Judge(image, live, described[..recipe.Bands.Length], job) with
        {
            Indices = described[recipe.Bands.Length..],
        };
    }

    private static SampleReview Judge(LiveImage image, LiveSamples live, SignatureBand[] bands, Job job)
    {
        if (live.IsEmpty)
        {
            return new SampleReview(bands, Classes: [], Accuracy: null, SuspectSamples: [], Warnings: []);
        }

        var (samples, warnings) = live.Extract(job);
        var signatures = SignaturesOf(
            samples,
            firstBand: image.Recipe.Components.Length,
            bands.Length,
            image.Recipe.Indices.Length
        );
        if (samples.Legend.Count < 2)
        {
            return new SampleReview(bands, signatures, Accuracy: null, SuspectSamples: [], warnings);
        }

        var recorder = new WarningRecorder(listener: null);
        var data = new TrainingData<int>(samples, new ValidationOptions()).InFolds(job with { Listener = recorder });
        var validator = new Validator<int>(data, live.CreateTrainer)
        {
            Fitted = new Training<int>(live.Learn(job).Classifier),
        };
        var evidence = ClassValidation.Run(validator, job);
        return new SampleReview(
            bands,
            signatures,
            evidence.Assessment?.ToResult(),
            evidence.Suspects,
            [.. warnings, .. recorder.Warnings]
        );
    }

    private static Signature[] SignaturesOf(LabelledSamples<int> samples, int firstBand, int bandCount, int indexCount)
    {
        float[][] columns = samples.Set.Columns[firstBand..(firstBand + bandCount + indexCount)];
        var signatures = new List<Signature>();
        foreach (var (name, rows) in samples.Legend.Names.Zip(samples.Set.RowsByClass()))
        {
            var moments = Array.ConvertAll(columns, column => Moments.MeanAndDeviation(column.Gather(rows)));
            double[] means = Array.ConvertAll(moments, band => band.Mean);
            double[] deviations = Array.ConvertAll(moments, band =>
                double.IsFinite(band.Deviation) ? band.Deviation : 0
            );
            signatures.Add(
                new Signature(
                    name,
                    rows.Length,
                    means[..bandCount],
                    deviations[..bandCount],
                    means[bandCount..],
                    deviations[bandCount..]
                )
            );
        }

        return [.. signatures];
    }

    /// <param name="Variable">This is its name without the date.</param>
    /// <param name="Step">This is the position of its date. It is null for a layer beside the dates.</param>
    internal sealed record SignatureBand(string Name, double? Wavelength, string Variable, int? Step)
    {
        public static SignatureBand Of(Feature feature) =>
            new(feature.Name, feature.Wavelength, feature.Variable, feature.Steps is [var step, ..] ? step : null);
    }

    /// <param name="Pixels">So many pixels are learnt from.</param>
    internal sealed record Signature(
        string Name,
        int Pixels,
        double[] Mean,
        double[] Deviation,
        double[] IndexMean,
        double[] IndexDeviation
    );
}
