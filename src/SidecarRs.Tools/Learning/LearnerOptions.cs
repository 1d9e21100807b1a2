using System.Collections.Concurrent;
using SidecarRs.Methods.Learning;

namespace SidecarRs.Tools.Learning;

/// <summary>The learning method that the analyst chose, with its settings.</summary>
/// <param name="Parameter">This is the name of the parameter that chooses the method.</param>
internal abstract record LearnerOptions<TTarget>(string Parameter) : ILearner<TTarget>
{
    private static readonly ConcurrentDictionary<Type, OptionsSchema> Schemas = [];

    public abstract LearnerKind<TTarget> Method { get; }

    public abstract SettingsSet Settings { get; init; }

    public string Title => Method.TitleWith(Settings);

    public int MostSamples => Method.MostSamples;

    public double RelativeTime => 0.8;

    private OptionsSchema Schema => Schemas.GetOrAdd(GetType(), type => new OptionsSchema(type));

    public ITrainer<TTarget> CreateTrainer(int seed) => Method.CreateTrainer(Settings, seed);

    public ITrainer<TTarget> CreateQuickTrainer(int seed) => Method.CreateQuickTrainer(Settings, seed);

    public TrainingPlan<TTarget> Plan(TrainingData<TTarget> data, Job job) =>
        new(data, Title, Schema.ValuesOf(this, Applies), CreateTrainer)
        {
            Method = InWords(),
            Inspect = (training, features, inspecting) => Method.Inspect(Settings, training, features, inspecting),
        };

    /// <summary>Whoever sets a kernel but leaves the forest chosen must not publish the map as an SVM's.</summary>
    public void WarnOfUnusedSettings(Job job)
    {
        if (Schema.ChangedInVain(this, Applies) is { Length: > 0 } names)
        {
            job.Warn($"The {Parameter} is \"{Title}\", which makes no use of {Phrase.Quoted(names)}.");
        }
    }

    private string InWords()
    {
        var settings = Schema
            .ValuesOf(this, Applies)
            .Where(setting => setting.Name != Parameter && setting.Values is not ([] or ["false"]));
        string[] listed = [.. settings.Select(setting => $"{setting.Name} = {string.Join(' ', setting.Values)}")];
        return $"{Phrase.InSentence(Method.Label)} ({Method.Source})"
            + (listed.Length > 0 ? $", with {string.Join(", ", listed)}" : "");
    }

    private bool Applies(DeclaredParameter parameter) =>
        parameter.Name == Parameter || Method.ParametersUsed(Settings).Contains(parameter.Name);
}
