using SidecarRs.Methods.Learning;

namespace SidecarRs.Methods.Regression;

/// <summary>A model that gives each pixel a value of a quantity.</summary>
public abstract class Regressor(int featureCount) : FittedModel<float>(featureCount, classCount: 0, missing: float.NaN)
{
    private protected const string Malformed = "its regressor is malformed";
}
