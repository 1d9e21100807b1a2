using SidecarRs.Methods.Classifiers.Svm;

namespace SidecarRs.Tools.Learning;

/// <summary>The kernels of support vector machines, for classes and for quantities.</summary>
internal enum KernelChoice
{
    [Choice("rbf", "RBF")]
    Rbf = KernelType.Rbf,

    [Choice("linear", "Linear")]
    Linear = KernelType.Linear,

    [Choice("polynomial", "Polynomial")]
    Polynomial = KernelType.Polynomial,

    [Choice("sigmoid", "Sigmoid")]
    Sigmoid = KernelType.Sigmoid,
}
