using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Selection;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Detection;

/// <param name="Kind">This is null for the fusion of different detectors.</param>
/// <param name="Target">This is null for a fusion.</param>
/// <param name="Score">This works on the columns of <see cref="TruthPixels"/>; see <see cref="DetectorTrainer.OnImages"/>.</param>
/// <param name="Features">The detector uses these features.</param>
public sealed record TrainedDetector(
    DetectorKind? Kind,
    string? Target,
    Feature Score,
    int[] Features,
    double TrainingAuc,
    SearchRun? Search
);

/// <summary>
/// Chooses the features that give a detector the largest area under its ROC curve, and fuses detectors weighted by that
/// area (Shakeri et al., doi:10.29252/jgit.7.4.193). It never sees the pixels that the result is tested on.
/// </summary>
public sealed class DetectorTrainer(FeatureSet features, Background background, TruthPixels training, int seed)
{
    // The truth pixels hold the features' values already, so detectors are built on stand-ins for its columns.
    private readonly Feature[] columns =
    [
        .. features.Features.Select((feature, index) => new BandFeature(feature.Name, new Band(0, index, "", null))),
    ];

    private int[] candidates = [.. Enumerable.Range(0, features.Count)];

    /// <summary>The search for features. If it is null, all features are used.</summary>
    public ISearch? Search { get; init; }

    public int MostFeatures { get; init; } = int.MaxValue;

    /// <summary>The AUC that each feature must earn.</summary>
    public double Penalty { get; init; }

    /// <summary>There is one search for all targets together, by the AUC of their summed scores.</summary>
    public bool Jointly { get; init; }

    /// <summary>A part of the training pixels, to make the search faster. Null for all of them.</summary>
    public TruthPixels? SearchPixels { get; init; }

    /// <summary>The spectra that OSP suppresses. If there are none, it takes the background's components.</summary>
    public Target[] Unwanted { get; init; } = [];

    /// <summary>Finds the dates whose features together give the largest mean AUC. Later searches keep to them.</summary>
    /// <returns>Their steps.</returns>
    public int[] KeepToKeyDates(IReadOnlyList<DetectorKind> kinds, Target[] targets, int count, Job job)
    {
        int[] FeaturesOn(int[] steps) =>
            Array.FindAll(candidates, feature => features.Features[feature].Steps.All(steps.Contains));
        double MeanAuc(FeatureMask dates) =>
            FeaturesOn(dates.Features) is { Length: > 0 } chosen
                ? kinds.Average(kind => Auc(kind, targets, chosen, job))
                : -1;

        var space = new SearchSpace(features.Times.Count, count, penalty: 0, MeanAuc);
        int[] best = space.Search(new CombinationSearch(), new SeededRandom(seed), job).Chosen.Features;
        candidates = FeaturesOn(best);
        return candidates.Length > 0
            ? best
            : throw new InputException(
                InputRole.DateLimit,
                "every feature needs more dates than that; allow more, or add features of single dates."
            );
    }

    /// <summary>For each kind, trains each target's detector and then their fusion. The last of all is the one to keep.</summary>
    public TrainedDetector[] Train(IReadOnlyList<DetectorKind> kinds, IReadOnlyList<Target> targets, Job job)
    {
        var all = new List<TrainedDetector>();
        var finalOfEachKind = new List<TrainedDetector>();
        foreach (var (index, kind) in kinds.Index())
        {
            var perTarget = TrainPerTarget(kind, targets, job.Step(index, kinds.Count));
            all.AddRange(perTarget);
            if (perTarget.Count > 1)
            {
                all.Add(Fuse(kind, perTarget, job));
            }

            finalOfEachKind.Add(all[^1]);
        }

        if (kinds.Count > 1)
        {
            all.Add(Fuse(kind: null, finalOfEachKind, job));
        }

        return [.. all];
    }

    /// <summary>The same detector, with the real features in place of the stand-ins.</summary>
    public Feature OnImages(Feature score)
    {
        Feature Replace(Feature feature, Feature[] inputs) =>
            feature is BandFeature column ? features.Features[column.Band.Number] : feature with { Inputs = inputs };

        var detector = features with { Features = [score] };
        return detector.Fold<Feature>(Replace)[0];
    }

    private List<TrainedDetector> TrainPerTarget(DetectorKind kind, IReadOnlyList<Target> targets, Job job)
    {
        Target[][] searchedTogether = [.. targets.Chunk(Jointly ? targets.Count : 1)];
        var detectors = new List<TrainedDetector>();
        foreach (var (index, group) in searchedTogether.Index())
        {
            SearchRun? run = null;
            if (Search is not null)
            {
                var space = new SearchSpace(candidates.Length, MostFeatures, Penalty, mask =>
                    Auc(kind, group, candidates.Gather(mask.Features), job)
                );
                run = space.Search(Search, new SeededRandom(seed, index), job.Step(index, searchedTogether.Length));
            }

            int[] chosen = run is null ? candidates : candidates.Gather(run.Chosen.Features);
            foreach (var (target, score) in group.Zip(Build(kind, group, chosen)))
            {
                double auc = training.RocOf(score, job).Auc;
                detectors.Add(new TrainedDetector(kind, target.Name, score, chosen, auc, run));
            }
        }

        return detectors;
    }

    /// <summary>What the search maximises; 0 for features with which no detector can be built or scored.</summary>
    private double Auc(DetectorKind kind, Target[] targets, int[] chosen, Job job)
    {
        Feature[] scores;
        try
        {
            scores = Build(kind, targets, chosen);
        }
        catch (InputException)
        {
            // In these features the target is no different from the background.
            return 0;
        }

        var sum = scores.Length == 1 ? scores[0] : LinearFeature.Sum("", scores);
        double auc = (SearchPixels ?? training).RocOf(sum, job).Auc;
        return double.IsNaN(auc) ? 0 : auc;
    }

    private Feature[] Build(DetectorKind kind, Target[] targets, int[] chosen)
    {
        Target InChosen(Target spectrum) => spectrum with { Values = spectrum.Values.Gather(chosen) };

        var detectors = new Detectors(kind, columns.Gather(chosen), background.WithFeatures(chosen))
        {
            Unwanted = Array.ConvertAll(Unwanted, InChosen),
        };
        return Array.ConvertAll(targets, target => detectors.For(InChosen(target)));
    }

    /// <summary>(1/N) Σ AUC · score.</summary>
    /// <param name="kind">This is null if the parts are of different kinds. Their scores are then standardised first.</param>
    private TrainedDetector Fuse(DetectorKind? kind, List<TrainedDetector> parts, Job job)
    {
        double[] weights = new double[parts.Count];
        double weightedMean = 0;
        foreach (var (index, part) in parts.Index())
        {
            var (mean, deviation) = kind is null ? OnBackground(part.Score, job) : (0, 1);
            weights[index] = deviation > 0 ? part.TrainingAuc / parts.Count / deviation : 0;
            weightedMean += weights[index] * mean;
        }

        var fused = new LinearFeature("fused score", [.. parts.Select(part => part.Score)], weights, -weightedMean);
        int[] used = [.. parts.SelectMany(part => part.Features).Distinct().Order()];
        return new TrainedDetector(kind, Target: null, fused, used, training.RocOf(fused, job).Auc, Search: null);
    }

    private (double Mean, double Deviation) OnBackground(Feature score, Job job)
    {
        var backgroundScores = training.Scores(score, job).Skip(training.TargetCount);
        return Moments.MeanAndDeviation([.. backgroundScores.Where(float.IsFinite)]);
    }
}
