using SidecarRs.Methods.Classifiers;

namespace SidecarRs.Tools.Classifying;

/// <summary>A way of training, as a model records it.</summary>
internal interface ILearner
{
    string Title { get; }

    (string Name, string[] Values)[] Settings { get; }

    ITrainer CreateTrainer(int seed);
}
