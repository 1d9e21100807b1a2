using SidecarRs.Methods.Classifiers;

namespace SidecarRs.Tools.Models.Formats;

internal sealed class MaximumLikelihoodFormat() : ModelFormat<int, MaximumLikelihood>(firstVersion: 1)
{
    protected override void Store(MaximumLikelihood fitted, V1.Model message) =>
        message.MaximumLikelihood = new V1.MaximumLikelihood { Classes = { fitted.Classes.Select(ToMessage) } };

    protected override MaximumLikelihood? TryRead(V1.Model message, int featureCount, int classCount) =>
        message.MaximumLikelihood is { } stored ? new(featureCount, [.. stored.Classes.Select(FromMessage)]) : null;

    private static V1.GaussianClass ToMessage(GaussianClass gaussian) =>
        new()
        {
            Mean = { gaussian.Mean },
            Whitening = { gaussian.Whitening },
            Constant = gaussian.Constant,
        };

    private static GaussianClass FromMessage(V1.GaussianClass gaussian) =>
        new([.. gaussian.Mean], [.. gaussian.Whitening], gaussian.Constant);
}
