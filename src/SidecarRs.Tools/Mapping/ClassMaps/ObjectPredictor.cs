using SidecarRs.Geo.Objects;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>Gives each pixel that has data the class and the probabilities of its object.</summary>
internal sealed class ObjectPredictor(ObjectVotes votes, bool withProbabilities) : IWindowPredictor<int>
{
    private readonly IObjectReader objects = votes.Objects.OpenReader();

    public Predictions<int> Predict(WindowFeatures features, PlanePool memory, CancellationToken cancellation)
    {
        int[] owners = objects.Read(features.Window);
        int[] labels = new int[owners.Length];
        for (int pixel = 0; pixel < labels.Length; pixel++)
        {
            bool isMapped = owners[pixel] >= 0 && ObjectSums.HasData(features.Values, pixel);
            labels[pixel] = isMapped ? votes.Labels[owners[pixel]] : Classifier.NoLabel;
        }

        float[] PlaneOf(int label) =>
            [
                .. owners.Zip(labels, (owner, own) =>
                    own == Classifier.NoLabel ? float.NaN : votes.Probability(owner, label)
                ),
            ];
        float[][] probabilities = withProbabilities ? [.. Enumerable.Range(0, votes.ClassCount).Select(PlaneOf)] : [];
        return new Predictions<int>(features.Window, features, labels, probabilities);
    }

    public void Dispose() => objects.Dispose();
}
