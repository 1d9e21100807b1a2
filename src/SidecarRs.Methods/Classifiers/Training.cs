using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers;

/// <summary>A learning method with its settings. The same samples give the same classifier on any number of threads.</summary>
public interface ITrainer
{
    /// <param name="samples">Two or more classes, none of them empty.</param>
    Training Train(SampleSet samples, Job job);
}

/// <summary>A fitted classifier. A trainer that has more to say of its work returns a record derived from this.</summary>
public record Training(Classifier Classifier)
{
    /// <summary>Departures from the plain method, which the analyst must hear of.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The learner's own account, without the search that may be wrapped around it.</summary>
    public virtual Training OfLearner() => this;

    /// <summary>Which of the features that the trainer was given the classifier takes.</summary>
    public virtual int[] FeaturesAmong(int count) => [.. Enumerable.Range(0, count)];

    /// <param name="samples">With the same features as the trainer was given.</param>
    /// <param name="probabilities">To be filled: one array per class.</param>
    public virtual int[] Predict(SampleSet samples, Job job, float[][]? probabilities = null) =>
        Classifier.Predict(samples, job, probabilities);
}
