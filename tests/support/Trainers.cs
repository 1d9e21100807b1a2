using SidecarRs.Methods.Automatic;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Linear;
using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Tests;

internal static class Trainers
{
    public static Dictionary<string, ITrainer<int>> ByName { get; } =
        new()
        {
            ["forest"] = new ForestTrainer(Trees: 30),
            ["extra trees"] = new ExtraTreesTrainer(Trees: 30),
            ["coarse trees"] = new ExtraTreesTrainer(Trees: 30) { IsCoarse = true },
            ["automatic"] = new OnItsOwnSurvey(),
            ["discriminant"] = new DiscriminantTrainer(),
            ["logistic"] = new LogisticTrainer(),
            ["boosting"] = new BoostingTrainer(Rounds: 30),
            ["rbf"] = new SvmTrainer(),
            ["linear"] = new SvmTrainer(KernelType.Linear),
            ["polynomial"] = new SvmTrainer(KernelType.Polynomial),
            ["sigmoid"] = new SvmTrainer(KernelType.Sigmoid, C: 1),
            ["tuned"] = new TunedSvmTrainer(new SvmTrainer(), 1),
            ["likelihood"] = new MaximumLikelihoodTrainer(),
            ["distance"] = new NearestMeanTrainer(ByAngle: false),
            ["angle"] = new NearestMeanTrainer(ByAngle: true),
        };

    public static TheoryData<string> Names => [.. ByName.Keys];

    public static (int[] Labels, float[][] Probabilities) PredictAll(
        this FittedModel<int> classifier,
        float[][] columns
    )
    {
        int[] labels = new int[columns[0].Length];
        float[][] probabilities = [.. Enumerable.Range(0, classifier.ClassCount).Select(_ => new float[labels.Length])];
        new Predictor<int>(classifier).Predict(
            columns,
            ..,
            labels,
            probabilities,
            TestContext.Current.CancellationToken
        );
        return (labels, probabilities);
    }

    /// <summary>The samples stand in for the image, and none of their features for context.</summary>
    private sealed class OnItsOwnSurvey : ITrainer<int>
    {
        public Training<int> Train(SampleSet<int> samples, Job job) =>
            new AutoTrainer(Survey: samples.Columns, Trees: 30, Seed: 0).Train(samples, job);
    }
}
