using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Tests;

public class ValidationTests
{
    [Fact]
    public void AnUndefinedRatioIsNull()
    {
        var matrix = new ErrorMatrix([
            [3, 1, 0],
            [0, 0, 0],
            [2, 0, 0],
        ]);
        Assert.Null(matrix.UsersAccuracy(1));
        Assert.Null(matrix.ProducersAccuracy(2));
        Assert.Equal(0.75, matrix.UsersAccuracy(0));
        Assert.Equal(0.6, matrix.ProducersAccuracy(0));
        Assert.Null(
            new ErrorMatrix([
                [5, 0],
                [0, 0],
            ]).Kappa
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void FoldsKeepGroupsWholeAndShareEveryClass(int seed)
    {
        var samples = Fixtures.Clouds(600, 2, 3, apart: 1);
        var folds = Folds.Of(samples, 5, seed);
        Assert.All(samples.Groups.Zip(folds.OfSample).GroupBy(row => row.First), group =>
            Assert.Single(group.Distinct())
        );

        // Twenty equal groups a class go into five folds evenly.
        Assert.All(samples.Labels.Zip(folds.OfSample).CountBy(row => row), cell => Assert.Equal(40, cell.Value));
    }

    [Fact]
    public void AClassOfOneGroupAlwaysTrains()
    {
        var samples = new SampleSet<int>(
            [
                [1, 2, 3, 4, 5, 6],
            ],
            [0, 0, 1, 1, 2, 2],
            [0, 1, 2, 3, 4, 4],
            new ClassVariable(["a", "b", "c"])
        );
        var folds = Folds.Of(samples, 5, 1);
        Assert.Equal([-1, -1], folds.OfSample[4..]);
        Assert.NotEqual(folds.OfSample[0], folds.OfSample[1]);
        Assert.Equal(4, CrossValidation.Run(new NearestMeanTrainer(false), samples, folds, Fixtures.Job).Total);
    }

    [Fact]
    public void GroupsThatOnlyResembleThemselvesScoreAtChance()
    {
        // Each group is a tight cloud somewhere, with a label that has nothing to do with where.
        var noise = Fixtures.Clouds(3000, 4, 2, apart: 0);
        var samples = noise with
        {
            Columns =
            [
                .. noise.Columns.Select(column =>
                    column.Select((value, row) => column[row / 10 * 10] + (value / 1000)).ToArray()
                ),
            ],
        };
        var forest = new ForestTrainer(Trees: 30);
        Assert.InRange(
            CrossValidation.Run(forest, samples, Folds.Of(samples, 5, 1), Fixtures.Job).OverallAccuracy!.Value,
            0.41,
            0.59
        );
        Assert.InRange(forest.Train(samples, Fixtures.Job).MeasureOutOfBag(Fixtures.Job).Error!.Value, 0, 0.05);
    }

    [Fact]
    public void ImportanceFindsTheFeaturesThatMatter()
    {
        double[] importance = new ForestTrainer()
            .Train(Fixtures.Clouds(600, 8, 2, apart: 3), Fixtures.Job)
            .MeasureOutOfBag(Fixtures.Job)
            .Importance;
        Assert.All(importance[..2], score => Assert.InRange(score, 0.1, 0.5));
        Assert.All(importance[2..], score => Assert.InRange(score, -0.01, 0.01));
    }

    [Fact]
    public void LikelihoodSaysWhenItRegularises()
    {
        var plenty = Fixtures.Clouds(200, 12, 2, apart: 5);
        Assert.Empty(new MaximumLikelihoodTrainer().Train(plenty, Fixtures.Job).Warnings);
        var few = plenty.WithRows(plenty.RowsWhere(row => plenty.Labels[row] == 0 || row < 20));
        Assert.Contains("'class 1'", Assert.Single(new MaximumLikelihoodTrainer().Train(few, Fixtures.Job).Warnings));
    }
}
