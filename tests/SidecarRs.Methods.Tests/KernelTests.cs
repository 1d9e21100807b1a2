using System.Runtime.Intrinsics;
using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Filters;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Tests;

/// <summary>Each fast kernel against a plain version.</summary>
public class KernelTests
{
    private static readonly SampleSet<int> Overlapping = Fixtures.Clouds(1500, 6, 4, apart: 1.5);
    private static readonly SampleSet<int> Pixels = Fixtures.Clouds(1300, 6, 4, apart: 1.5, seed: 2);

    private delegate void Product(
        ReadOnlySpan<float> weights,
        int stride,
        ReadOnlySpan<float> input,
        Span<float> output,
        bool add
    );

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void ThePanelProductIsAMatrixProduct(int bits)
    {
        const int Rows = 7,
            Depth = 5,
            Stride = 9;
        var random = new SeededRandom(bits);
        float[] Values(int count) => [.. Enumerable.Range(0, count).Select(_ => (float)random.NextGaussian())];
        float[] weights = Values(Rows * Stride),
            input = Values(Depth * Panel.Width),
            start = Values(Rows * Panel.Width),
            output = [.. start];
        Product product = bits switch
        {
            128 => PanelProduct.Compute<Lanes128, Vector128<float>>,
            256 => PanelProduct.Compute<Lanes256, Vector256<float>>,
            _ => PanelProduct.Compute<Lanes512, Vector512<float>>,
        };
        float[] overwritten = [.. start];
        product(weights, Stride, input, output, add: true);
        product(weights, Stride, input, overwritten, add: false);
        for (int i = 0; i < output.Length; i++)
        {
            double expected = Enumerable
                .Range(0, Depth)
                .Sum(k =>
                    (double)weights[(i / Panel.Width * Stride) + k] * input[(k * Panel.Width) + (i % Panel.Width)]
                );
            Assert.Equal(start[i] + expected, output[i], 1e-5);
            Assert.Equal(expected, overwritten[i], 1e-5);
        }
    }

    [Theory]
    [InlineData(1, "forest")]
    [InlineData(20, "forest")]
    [InlineData(2047, "forest")]
    [InlineData(2047, "coarse")]
    public void TheBitSlicedForestVotesAsAPlainWalkDoes(int mostSteps, string kind)
    {
        ITrainer<int> trainer =
            kind == "coarse" ? new ExtraTreesTrainer(Trees: 33) { IsCoarse = true } : new ForestTrainer(Trees: 33);
        DecisionTree[] trees = [.. ((TreeEnsemble)trainer.Train(Overlapping, Fixtures.Job).Model).Trees];

        // Values exactly on thresholds too.
        float[][] columns = Array.ConvertAll(Pixels.Columns, column => column.ToArray());
        foreach (var (row, node) in trees[0].Nodes.Where(node => !node.IsLeaf).Index())
        {
            columns[node.Feature][row] = node.Value;
        }

        var forest = new TreeEnsemble(6, 4, trees, boosted: false, mostSteps);
        var (labels, probabilities) = forest.PredictAll(columns);

        // Without probabilities, a large forest stops at each pixel's majority.
        Assert.Equal(labels, forest.Predict(columns, Fixtures.Job));
        for (int row = 0; row < Pixels.Count; row++)
        {
            int[] votes =
            [
                .. Enumerable.Range(0, 4).Select(label => trees.Count(tree => tree.Walk(columns, row).Target == label)),
            ];
            Assert.Equal(Array.IndexOf(votes, votes.Max()), labels[row]);
            Assert.Equal(votes[2] / 33.0, probabilities[2][row], 1e-6);
        }
    }

    [Fact]
    public void ExportedBoostingScoresAsLightGbmDoes()
    {
        var trainer = new BoostingTrainer(Rounds: 20);
        float[] training = BoostingTrainer.ColumnAfterColumn(Overlapping);
        double[][] chances = new double[4][];
        for (int label = 0; label < chances.Length; label++)
        {
            using var booster = trainer.Fit(training, Overlapping, label, TestContext.Current.CancellationToken);
            chances[label] = booster.Predict(BoostingTrainer.ColumnAfterColumn(Pixels), Pixels.Count);
        }

        var (_, probabilities) = trainer.Train(Overlapping, Fixtures.Job).Model.PredictAll(Pixels.Columns);

        for (int row = 0; row < Pixels.Count; row++)
        {
            Assert.Equal(chances[1][row] / chances.Sum(ofClass => ofClass[row]), probabilities[1][row], 1e-5);
        }
    }

    [Fact]
    public void TheSolverFindsTheMarginBetweenTwoPoints()
    {
        // With x = 1 and x = 3 the boundary is 2 − x = 0, and α = 2 / (3 − 1)² = ½.
        float[][] points =
        [
            [1],
            [3],
            [-4],
            [9],
        ];
        using var cache = new KernelCache(KernelMatrix.Of(points, new SvmKernel(KernelType.Linear, 1, 1, 0)), 1 << 20);
        var solution = SmoSolver.Solve(cache, [1, -1, 1, -1], 100, 1e-3, TestContext.Current.CancellationToken);
        Assert.Equal([0.5, -0.5, 0, 0], solution.Coefficients, (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Equal(2, solution.Bias, 1e-2);
    }

    [Fact]
    public void ATinyKernelCacheGivesTheSameMachine()
    {
        float[] Coefficients(long bytes) => (
                (SupportVectorMachine)
                    new SvmTrainer { CacheBytes = bytes }
                        .Train(Overlapping, Fixtures.Job)
                        .Model
            ).Classes[0].Coefficients;
        Assert.Equal(Coefficients(1 << 28), Coefficients(1));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(7)]
    public void TheSlidingMajorityEqualsCountingEachWindow(int size)
    {
        const int Width = 23,
            Height = 11;
        var random = new SeededRandom(size);
        int stride = Width + size - 1;
        int[] padded = [.. Enumerable.Range(0, stride * (Height + size - 1)).Select(_ => random.Next(4) - 1)],
            output = new int[Width * Height];
        MajorityFilter.Apply(padded, Width, Height, size, 3, output, TestContext.Current.CancellationToken);
        for (int pixel = 0; pixel < output.Length; pixel++)
        {
            int[] window =
            [
                .. Enumerable
                    .Range(0, size * size)
                    .Select(i => padded[(((pixel / Width) + (i / size)) * stride) + (pixel % Width) + (i % size)]),
            ];
            int own = window[window.Length / 2];
            int expected =
                own < 0
                    ? own
                    : Enumerable
                        .Range(0, 3)
                        .MaxBy(label => (window.Count(other => other == label), label == own, -label));
            Assert.Equal(expected, output[pixel]);
        }
    }
}
