using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers;

/// <summary>A model that gives each pixel a label, and a probability for each class.</summary>
public abstract class Classifier(int featureCount, int classCount) : FittedModel<int>(featureCount, classCount, NoLabel)
{
    /// <summary>The label of a pixel that is missing, or for which the method is undefined.</summary>
    public const int NoLabel = ClassVariable.NoLabel;
}
