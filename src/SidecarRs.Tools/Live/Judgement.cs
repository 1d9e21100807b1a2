using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Framework.Running;
using SidecarRs.Tools.Sampling;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Live;

/// <summary>What a session's samples are worth so far.</summary>
/// <param name="Bands">Those of the signatures. Of a cube, only some.</param>
/// <param name="Accuracy">Of the preview's classifier before smoothing; null where nothing can be held out.</param>
internal sealed record Judgement(
    Judgement.SignatureBand[] Bands,
    Judgement.Signature[] Classes,
    AccuracyResult? Accuracy,
    Suspect[] SuspectSamples,
    string[] Warnings
)
{
    public static Judgement Of(LiveImage image, LiveSamples live, Job job)
    {
        SignatureBand[] bands =
        [
            .. image.Recipe.Bands.Cast<BandFeature>().Select(band => new SignatureBand(band.Name, band.Wavelength)),
        ];
        if (live.IsEmpty)
        {
            return new Judgement(bands, Classes: [], Accuracy: null, SuspectSamples: [], Warnings: []);
        }

        var (samples, warnings) = live.Extract(job);
        var signatures = SignaturesOf(samples, firstBand: image.Recipe.Components.Length, bands.Length);
        if (samples.Legend.Count < 2)
        {
            return new Judgement(bands, signatures, Accuracy: null, SuspectSamples: [], warnings);
        }

        var recorder = new WarningRecorder(listener: null);
        var validation = new ValidationOptions();
        var splitting = Splitting.Plan(samples, seenIds: [], validation, job with { Listener = recorder });
        var data = new TrainingData(samples, Holdout: null, splitting, validation);
        var evidence = HeldOutEvidence.Collect(data, live.CreateTrainer, new Training(live.Learn(job).Classifier), job);
        return new Judgement(
            bands,
            signatures,
            evidence.Assessment?.ToResult(),
            evidence.Suspects,
            [.. warnings, .. recorder.Warnings]
        );
    }

    private static Signature[] SignaturesOf(LabelledSamples samples, int firstBand, int bandCount)
    {
        float[][] columns = samples.Set.Columns[firstBand..(firstBand + bandCount)];
        var signatures = new List<Signature>();
        foreach (var (name, rows) in samples.Legend.Names.Zip(samples.Set.RowsByClass()))
        {
            var moments = Array.ConvertAll(columns, column => Moments.MeanAndDeviation(column.Gather(rows)));
            double[] means = Array.ConvertAll(moments, band => band.Mean);
            double[] deviations = Array.ConvertAll(moments, band =>
                double.IsFinite(band.Deviation) ? band.Deviation : 0
            );
            signatures.Add(new Signature(name, rows.Length, means, deviations));
        }

        return [.. signatures];
    }

    internal sealed record SignatureBand(string Name, double? Wavelength);

    /// <param name="Pixels">Those that are learnt from.</param>
    internal sealed record Signature(string Name, int Pixels, double[] Mean, double[] Deviation);
}
