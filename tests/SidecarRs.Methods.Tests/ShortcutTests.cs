using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Tests;

/// <summary>Each search that leaves work out, against one that does all of it.</summary>
public class ShortcutTests
{
    [Theory]
    [InlineData(3, 2, 0.3, 1000)]
    [InlineData(3, 7, 2.0, 1000)]
    [InlineData(20, 4, 1.0, 1000)]
    [InlineData(3, 4, 1.0, 2)]
    public void EverySplitIsThePurestThereIs(int features, int classes, double apart, int levelsPerUnit)
    {
        var clouds = Fixtures.Clouds(3000, features, classes, apart);
        float[] Rounded(float[] column) => Array.ConvertAll(column, value => MathF.Round((value - 10) * levelsPerUnit));
        var samples = clouds with { Columns = Array.ConvertAll(clouds.Columns, Rounded) };
        var random = new SeededRandom(1);
        int[] draws = [.. Enumerable.Range(0, samples.Count).Select(_ => random.Next(4))];
        var grower = new TreeGrower(new RankedSamples(samples, Fixtures.Job), draws, candidates: features, random);
        var nodes = grower.Grow(TestContext.Current.CancellationToken).Nodes;

        double Purity(int[] left, int[] right) =>
            new[] { left, right }.Sum(counts => counts.Sum(count => (double)count * count) / counts.Sum());

        int[] Counts(IEnumerable<int> rows) =>
            [
                .. Enumerable
                    .Range(0, classes)
                    .Select(label => rows.Where(row => samples.Labels[row] == label).Sum(row => draws[row])),
            ];

        double Purest(int[] rows, float[] column)
        {
            int[] sorted = [.. rows.OrderBy(row => column[row])];
            var (left, right, best) = (new int[classes], Counts(rows), 0.0);
            foreach (var (row, next) in sorted.Zip(sorted.Skip(1)))
            {
                left[samples.Labels[row]] += draws[row];
                right[samples.Labels[row]] -= draws[row];
                best = column[row] < column[next] ? Math.Max(best, Purity(left, right)) : best;
            }

            return best;
        }

        var waiting = new Stack<int[]>([samples.RowsWhere(row => draws[row] > 0)]);
        foreach (var node in nodes)
        {
            int[] rows = waiting.Pop();
            if (!node.IsLeaf)
            {
                var goesLeft = rows.ToLookup(row => samples.Columns[node.Feature][row] <= node.Value);
                double chosen = Purity(Counts(goesLeft[true]), Counts(goesLeft[false]));
                Assert.Equal(samples.Columns.Max(column => Purest(rows, column)), chosen, 1e-9);
                waiting.Push([.. goesLeft[false]]);
                waiting.Push([.. goesLeft[true]]);
            }
        }

        Assert.True(nodes.Length > 100);
    }

    [Fact]
    public void DetoursLoseWhatPermutedColumnsDo()
    {
        var samples = Fixtures.Clouds(2000, 5, 3, apart: 1.5);
        var forest = (TreeEnsemble)new ForestTrainer(Trees: 3).Train(samples, Fixtures.Job).Model;
        var walk = new OutOfBagWalk(samples);
        foreach (var (index, tree) in forest.Trees.Index())
        {
            int[] rows = samples.RowsWhere(row => row % (index + 2) == 0);
            int[] donors = [.. rows];
            new SeededRandom(index).Shuffle(donors);
            var own = samples.WithRows(rows);
            int[] Votes(float[][] columns) =>
                [.. Enumerable.Range(0, own.Count).Select(row => tree.Walk(columns, row).Target)];
            int Right(float[][] columns) => Votes(columns).Zip(own.Labels).Count(pair => pair.First == pair.Second);

            var (votes, lost) = walk.Run(tree, rows, donors);

            Assert.Equal(Votes(own.Columns), votes);
            for (int feature = 0; feature < samples.FeatureCount; feature++)
            {
                float[][] permuted = [.. own.Columns];
                permuted[feature] = samples.Columns[feature].Gather(donors);
                Assert.Equal(Right(own.Columns) - Right(permuted), lost[feature]);
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2000)]
    public void TreesOfScoresAddUpAsAPlainWalkDoes(int mostSteps)
    {
        var samples = Fixtures.Clouds(1500, 4, 3, apart: 1);
        var forest = (TreeEnsemble)new ForestTrainer(Trees: 6).Train(samples, Fixtures.Job).Model;

        // Every other tree still votes, and the first scores only one class.
        DecisionTree Scored(DecisionTree tree, int number) =>
            new([
                .. tree.Nodes.Select(
                    (node, i) =>
                        node.IsLeaf && number % 2 == 0
                            ? TreeNode.Leaf(number == 0 ? 1 : node.Target, score: i % 7)
                            : node
                ),
            ]);
        DecisionTree[] trees = [.. forest.Trees.Select(Scored), new([TreeNode.Leaf(2, 0.5f)])];
        var predictor = new TreeEnsemble(4, 3, trees, boosted: false, mostSteps).CreateBlockPredictor();

        float[] scores = predictor.Score([.. samples.Columns.SelectMany(column => column[..predictor.BlockSize])]);

        for (int i = 0; i < scores.Length; i++)
        {
            var (label, row) = Math.DivRem(i, predictor.BlockSize);
            var leaves = trees.Select(tree => tree.Walk(samples.Columns, row));
            Assert.Equal(leaves.Where(leaf => leaf.Target == label).Sum(leaf => leaf.Value), scores[i]);
        }
    }

    [Theory]
    [InlineData(1, 2000)]
    [InlineData(3, 2000)]
    [InlineData(12, 2000)]
    [InlineData(3, 40)]
    public void ANearSampleIsFoundWhereverThereIsOne(int features, int count)
    {
        var area = Applicability.Fit(
            Fixtures.Clouds(count, features, 2, apart: 6),
            importance: null,
            seed: 0,
            Fixtures.Job
        );
        SampleSet<int> pixels = Fixtures.Clouds(20_001, features, 3, apart: 4, seed: 2);
        pixels.Columns[^1][7] = float.NaN;
        pixels.Columns[0][8] = 1e17f;
        var cancellation = TestContext.Current.CancellationToken;

        int[] verdicts = area.Search.Find(pixels.Columns, cancellation);

        int Verdict(float index) => float.IsNaN(index) ? -1 : (index <= area.Threshold ? 1 : 0);
        Assert.Equal(area.Dissimilarity(pixels.Columns, cancellation).Select(Verdict), verdicts);
        Assert.Equal([-1, 0, 1], verdicts.Distinct().Order());
    }
}
