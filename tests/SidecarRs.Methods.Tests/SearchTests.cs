using System.Collections.Concurrent;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Selection;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Tests;

public class SearchTests(ITestOutputHelper output)
{
    private static readonly int[] Planted = [7, 41, 66, 93];

    public static TheoryData<string> Searches => ["ga", "pso", "gsa", "aco", "forward"];

    public static ISearch Create(string name) =>
        name switch
        {
            "ga" => new GeneticSearch(30, 100),
            "pso" => new SwarmSearch(30, 40),
            "gsa" => new GravitationalSearch(30, 40),
            "aco" => new AntColonySearch(30, 40),
            _ => new ForwardSearch(),
        };

    [Fact]
    public void ASearchsSvmLabelsNearlyAsTheExactOneDoes()
    {
        var samples = PlantedSamples(1);
        var folds = Folds.ForChoosing(samples, 3, 1);
        int[] features = [.. Planted, 1, 2, 3];
        int[] rough = new SubsetSvm(new SvmTrainer { StopsEarly = true }, samples, folds).Predict(
            features,
            TestContext.Current.CancellationToken
        );
        foreach (
            var trainer in new[]
            {
                new SvmTrainer(),
                new SvmTrainer { StopsEarly = true },
            }
        )
        {
            var some = samples.WithFeatures(features);
            var byFold = Enumerable
                .Range(0, folds.Count)
                .SelectMany(fold =>
                    trainer
                        .Train(some.WithRows(folds.TrainingRows(fold)), Fixtures.Job)
                        .Predict(some.WithRows(folds.HeldOutRows(fold)).Columns, Fixtures.Job)
                );
            Assert.InRange(
                byFold.Zip(rough).Count(labels => labels.First == labels.Second),
                0.95 * samples.Count,
                samples.Count
            );
        }
    }

    [Theory]
    [MemberData(nameof(Searches))]
    public void ASearchFindsPlantedFeaturesAndBeatsRandomSearch(string name)
    {
        int found = 0;
        var margins = new List<double>();
        foreach (int seed in Enumerable.Range(1, 8))
        {
            var scorer = ScorerOf(PlantedSamples(seed), seed);
            var run = new SearchSpace(100, 30, 0.0001, mask => scorer.Score(mask.Features)).Search(
                Create(name),
                new SeededRandom(seed),
                Fixtures.Job
            );

            // The rival tries as many subsets, of every size up to the same limit.
            var random = new SeededRandom(seed, 9);
            FeatureMask Draw()
            {
                int[] all = [.. Enumerable.Range(0, 100)];
                random.Shuffle(all);
                return new FeatureMask(all[..(1 + random.Next(30))]);
            }

            var rival = new SearchSpace(100, 30, 0.0001, mask => scorer.Score(mask.Features)).Search(
                new ListedSearch([.. Enumerable.Range(0, run.Evaluations).Select(_ => Draw())]),
                random,
                Fixtures.Job
            );

            // Both are judged on new samples, since a search can also win by fitting the noise of its own.
            var fresh = ScorerOf(PlantedSamples(100 + seed), seed);
            margins.Add(fresh.Score(run.Chosen.Features) - fresh.Score(rival.Chosen.Features));
            found += Planted.Count(run.Chosen.Features.Contains);
            output.WriteLine(
                $"{name} seed {seed}: {Planted.Count(run.Chosen.Features.Contains)} planted among {run.Chosen.Count}, {run.Evaluations} subsets, margin {margins[^1]:0.000}"
            );
        }

        Assert.InRange(found, 30, 32);
        Assert.InRange(margins.Count(margin => margin > 0), 7, 8);
    }

    [Theory]
    [MemberData(nameof(Searches))]
    public void ASeedFixesTheSearchOnAnyNumberOfThreadsAndNoSubsetIsScoredTwice(string name)
    {
        (SearchRun Run, FeatureMask[] Scored) Search(int threads)
        {
            var scored = new ConcurrentBag<FeatureMask>();
            var space = new SearchSpace(60, 9, 0, mask =>
            {
                scored.Add(mask);
                return mask.Features.Sum(feature => Math.Sin(feature * 12.9898));
            });
            return (
                space.Search(Create(name), new SeededRandom(5), Fixtures.Job with { Threads = threads }),
                [.. scored]
            );
        }

        var (one, many) = (Search(1), Search(7));
        Assert.Equal(one.Run.Chosen, many.Run.Chosen);
        Assert.Equal(one.Run.Progress, many.Run.Progress);
        Assert.Distinct(many.Scored);
        Assert.Equal(many.Scored.Length, many.Run.Evaluations);
        Assert.All(many.Scored, mask => Assert.InRange(mask.Count, 1, 9));
    }

    [Fact]
    public void TiesGoToTheSmallerSubsetAndAPenaltyOutweighsASmallGain()
    {
        var search = new ListedSearch([new([1, 2, 3]), new([1, 2]), new([4, 5, 6, 7])]);
        static double Score(FeatureMask mask) => mask.Count == 4 ? 0.91 : 0.9;
        Assert.Equal(
            [4, 5, 6, 7],
            new SearchSpace(8, 8, 0, Score).Search(search, new SeededRandom(1), Fixtures.Job).Chosen.Features
        );
        Assert.Equal(
            [1, 2],
            new SearchSpace(8, 8, 0.01, Score).Search(search, new SeededRandom(1), Fixtures.Job).Chosen.Features
        );
        Assert.Equal(
            [1, 2],
            new SearchSpace(8, 8, 0, _ => 0.9).Search(search, new SeededRandom(1), Fixtures.Job).Chosen.Features
        );
    }

    [Fact]
    public void FloatingSelectionDropsAFeatureThatLaterOnesMakeHarmful()
    {
        // 0 is the best alone, but 1 and 2 together are better without it.
        static double Score(FeatureMask mask) =>
            mask.Features switch
            {
                [0] => 0.6,
                [0, 1] => 0.65,
                [0, 1, 2] => 0.8,
                [1, 2] => 0.9,
                _ => 0.5,
            };
        Assert.Equal(
            [1, 2],
            new SearchSpace(5, 5, 0, Score)
                .Search(new ForwardSearch(), new SeededRandom(1), Fixtures.Job)
                .Chosen.Features
        );
    }

    [Theory]
    [InlineData(10, 120)]
    [InlineData(40, null)]
    public void CombinationsAreAllTriedWhereFewAndElseBuiltUp(int available, int? evaluations)
    {
        var run = new SearchSpace(available, 3, 0, mask =>
            mask.Features.Count(feature => feature is 2 or 5 or 9)
        ).Search(new CombinationSearch(), new SeededRandom(1), Fixtures.Job);
        Assert.Equal([2, 5, 9], run.Chosen.Features);
        Assert.InRange(run.Evaluations, evaluations ?? 40, evaluations ?? 400);
    }

    [Theory]
    [InlineData(600, 4)]
    [InlineData(120, 25)]
    [InlineData(120, 90)]
    public void SharedCovariancesScoreASubsetAsTrainingOnItDoes(int count, int features)
    {
        var samples = PlantedSamples(1).WithRows([.. Enumerable.Range(0, count)]);
        int[] subset = [.. Enumerable.Range(5, features)];
        Assert.Equal(
            CrossValidation
                .Run(
                    new MaximumLikelihoodTrainer(),
                    samples.WithFeatures(subset),
                    Folds.Of(samples, 3, 1),
                    Fixtures.Job
                )
                .OverallAccuracy,
            ScorerOf(samples, 1).Score(subset)
        );
    }

    private static SubsetScorer ScorerOf(SampleSet<int> samples, int seed) =>
        new(new MaximumLikelihoodTrainer(), samples, Folds.Of(samples, 3, seed), Fitness.Accuracy, Fixtures.Job);

    /// <summary>Synthetic: four classes, each set apart by one feature among a hundred.</summary>
    private static SampleSet<int> PlantedSamples(int seed)
    {
        var clouds = Fixtures.Clouds(600, 100, 4, 2, seed);
        return clouds.WithFeatures([
            .. Enumerable
                .Range(0, 100)
                .Select(feature =>
                    Planted.Contains(feature) ? Array.IndexOf(Planted, feature)
                    : feature < 4 ? Planted[feature]
                    : feature
                ),
        ]);
    }
}
