using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Tests;

/// <summary>Vector code beside plain arithmetic. The build runs these at every vector width.</summary>
public class NumericKernelTests
{
    private static readonly SampleSet<int> Samples = Fixtures.Clouds(1001, 11, 3, apart: 2);
    private static readonly Matrix<double> Rows = Matrix<double>.Build.Dense(Samples.Count, 11, (row, feature) =>
        Samples.Columns[feature][row]
    );
    private static readonly Matrix<double> Centred = Rows.MapIndexed(
        (_, feature, value) => value - Rows.Column(feature).Average()
    );
    private static readonly Matrix<double> Covariance = Centred.TransposeThisAndMultiply(Centred) / 1000;

    [Fact]
    public void TheExponentialIsRightToSinglePrecision()
    {
        float[] arguments = [.. Enumerable.Range(0, 64 * 100).Select(i => -i * 0.0135f)],
            values = [.. arguments];
        Exponential.PowersOfTwo(values);
        Assert.All(arguments.Zip(values), pair => Assert.Equal(1, pair.Second / Math.Pow(2, pair.First), 1e-6));
    }

    [Fact]
    public void ScatterInPiecesIsTheCovariance()
    {
        var scatter = new Scatter(11);
        scatter.Add(
            Scatter.Of([.. Samples.Columns.Select(column => column[..3])], null, TestContext.Current.CancellationToken)
        );
        scatter.Add(
            Scatter.Of(
                [.. Samples.Columns.Select(float[] (column) => [float.NaN, .. column[3..]])],
                null,
                TestContext.Current.CancellationToken
            )
        );
        Assert.Equal(0, (scatter.Covariance - Covariance).InfinityNorm(), 1e-12);
    }

    [Fact]
    public void CholeskyWhitensToTheMahalanobisDistance()
    {
        double[] factor = Covariance.ToRowMajorArray();
        Assert.Equal(11, Cholesky.Factor(factor, new double[11]));
        float[] distances = DistanceFeature
            .Of("", [], [.. Rows.ColumnSums() / 1001], Cholesky.Invert(factor, 11), new double[11])
            .Measure(Samples.Columns, new float[1001], TestContext.Current.CancellationToken);
        Assert.All(Centred.EnumerateRows().Zip(distances), pair =>
            Assert.Equal(pair.First * Covariance.Solve(pair.First), pair.Second, 1e-3)
        );
    }

    [Theory]
    [InlineData(1001, 3, false)]
    [InlineData(300, 9, true)]
    [InlineData(45, 9, false)]
    public void ASubsetsGaussiansAreThoseOfAFullTraining(int count, int classes, bool constantInOneClass)
    {
        var samples = Fixtures.Clouds(count, 11, classes, apart: 2);
        Array.ForEach(constantInOneClass ? samples.RowsByClass()[5] : [], row => samples.Columns[2][row] = 1);
        var trainer = new MaximumLikelihoodTrainer(ProportionalPriors: true);
        int[] subset = [9, 0, 2, 3, 5, 10, 7];
        var quick = (MaximumLikelihood)
            new SubsetLikelihood(trainer, Moments.PerClass(samples, Fixtures.Job)).Fit(subset)!;
        var full = (MaximumLikelihood)trainer.Train(samples.WithFeatures(subset), Fixtures.Job).Model;
        static IEnumerable<float> Numbers(MaximumLikelihood model) =>
            model.Classes.SelectMany(one => one.Mean.Concat(one.Whitening).Append(one.Constant));
        Assert.All(Numbers(full).Zip(Numbers(quick)), pair => Assert.Equal(pair.First, pair.Second, 1e-5));
    }

    [Fact]
    public void ASubsetWithARepeatedFeatureIsLeftToAFullTraining() =>
        Assert.Null(
            new SubsetLikelihood(
                new MaximumLikelihoodTrainer(),
                Moments.PerClass(Samples.WithFeatures([0, 1, 0]), Fixtures.Job)
            ).Fit([0, 1, 2])
        );

    [Theory]
    [InlineData(1, 1)]
    [InlineData(500, 1)]
    [InlineData(500, 15)]
    public void ARankIsTheNumberOfThresholdsBelow(int count, int skew)
    {
        float[] thresholds =
        [
            .. Samples.Columns[0].Take(count).Select(value => MathF.Pow(value - 10, skew)).Distinct().Order(),
        ];
        float[] values =
        [
            .. thresholds,
            .. thresholds.Select(MathF.BitIncrement),
            .. Samples.Columns[1].Select(value => value - 10),
            -1e17f,
            1e17f,
        ];
        int[] ranks = new int[values.Length];
        new ThresholdRanker(thresholds).Rank(values, ranks);
        Assert.Equal(values.Select(value => thresholds.Count(threshold => threshold < value)), ranks);
    }
}
