using SidecarRs.Methods.Classifiers;

namespace SidecarRs.Tools.Models.Formats;

internal sealed class NearestMeanFormat() : ModelFormat<int, NearestMean>(firstVersion: 1)
{
    protected override void Store(NearestMean fitted, V1.Model message) =>
        message.NearestMean = new V1.NearestMean
        {
            Means = { fitted.Means.SelectMany(mean => mean) },
            ByAngle = fitted.ByAngle,
            Spread = fitted.Spread,
        };

    protected override NearestMean? TryRead(V1.Model message, int featureCount, int classCount) =>
        message.NearestMean is { } stored
            ? new(featureCount, [.. stored.Means.Chunk(featureCount)], stored.ByAngle, stored.Spread)
            : null;
}
