using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Tests;

/// <summary>What every classifier promises.</summary>
public class ClassifierContractTests
{
    // Centres 6·√2 apart: the best possible error is below 1e-4.
    private static readonly SampleSet<int> Training = Fixtures.Clouds(300, 5, 3, apart: 6);
    private static readonly SampleSet<int> Unseen = Fixtures.Clouds(1111, 5, 3, apart: 6, seed: 2);

    public static TheoryData<string> Names => Trainers.Names;

    [Theory]
    [MemberData(nameof(Names))]
    public void LearnsWellSeparatedClasses(string name)
    {
        int[] labels = Train(name).Predict(Unseen.Columns, Fixtures.Job);
        Assert.InRange(
            labels.Zip(Unseen.Labels).Count(pair => pair.First == pair.Second) / (double)Unseen.Count,
            0.98,
            1
        );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ProbabilitiesSumToOneAndFavourTheLabel(string name)
    {
        var (labels, probabilities) = Train(name).PredictAll(Fixtures.Clouds(700, 5, 3, apart: 1).Columns);
        foreach (var (pixel, label) in labels.Index())
        {
            Assert.Equal(1, probabilities.Sum(row => row[pixel]), 1e-4);
            Assert.Equal(probabilities.Max(row => row[pixel]), probabilities[label][pixel]);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AMissingPixelGetsNoClassAndLeavesItsNeighboursAlone(string name)
    {
        var classifier = Train(name);
        float[][] columns = Array.ConvertAll(Unseen.Columns, column => column.ToArray());
        columns[3][70] = float.NaN;
        var (labels, probabilities) = classifier.PredictAll(columns);
        int[] expected = classifier.Predict(Unseen.Columns, Fixtures.Job);
        expected[70] = -1;
        Assert.Equal(expected, labels);
        Assert.All(probabilities, row => Assert.True(float.IsNaN(row[70])));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ThreadsAndPositionInABlockChangeNothing(string name)
    {
        var overlapping = Fixtures.Clouds(300, 5, 3, apart: 1.5);
        var alone = Trainers
            .ByName[name]
            .Train(overlapping, Fixtures.Job with { Threads = 1 })
            .Model.PredictAll(Unseen.Columns);
        var shifted = Trainers
            .ByName[name]
            .Train(overlapping, Fixtures.Job with { Threads = 4 })
            .Model.PredictAll(Array.ConvertAll(Unseen.Columns, column => column[13..]));
        Assert.Equal(alone.Labels[13..], shifted.Labels);
        Assert.Equal(alone.Probabilities[0][13..], shifted.Probabilities[0]);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void StopsWhenCancelled(string name) =>
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Trainers.ByName[name].Train(Training, new Job(null, 2, new CancellationToken(canceled: true)))
        );

    [Theory]
    [MemberData(nameof(Names))]
    public void TrainsWithAClassOfOneSample(string name)
    {
        var samples = Training.WithRows(Training.RowsWhere(row => Training.Labels[row] < 2 || row == 20));
        int[] labels = Trainers.ByName[name].Train(samples, Fixtures.Job).Model.Predict(samples.Columns, Fixtures.Job);
        Assert.InRange(
            labels.Zip(samples.Labels).Count(pair => pair.First == pair.Second),
            0.95 * samples.Count,
            samples.Count
        );
    }

    private static FittedModel<int> Train(string name) => Trainers.ByName[name].Train(Training, Fixtures.Job).Model;
}
