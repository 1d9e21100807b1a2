using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Mapping;

/// <summary>What a model makes of a window. Each stage of mapping takes this and hands it on.</summary>
/// <param name="Labels"><see cref="Classifier.NoLabel"/> where there is none.</param>
/// <param name="Probabilities">One array per class; none where nothing needs them.</param>
internal sealed record Predictions(Window Window, WindowFeatures Features, int[] Labels, float[][] Probabilities)
{
    /// <summary>The chance that each label is right; empty until a stage has worked it out.</summary>
    public float[] Confidence { get; init; } = [];

    public float[][] FeaturesInWindow()
    {
        var (window, values) = Features;
        return window == Window ? values : Array.ConvertAll(values, plane => window.Cut(plane, Window));
    }

    /// <summary>Each pixel's likeliest class; of equals, the first.</summary>
    public int[] Favourites()
    {
        int[] favourites = new int[Labels.Length];
        Array.Fill(favourites, Classifier.NoLabel);
        float[] highest = new float[Labels.Length];
        foreach (var (label, ofClass) in Probabilities.Index())
        {
            for (int pixel = 0; pixel < ofClass.Length; pixel++)
            {
                if (ofClass[pixel] > highest[pixel])
                {
                    highest[pixel] = ofClass[pixel];
                    favourites[pixel] = label;
                }
            }
        }

        return favourites;
    }

    /// <summary>Without a margin of so many pixels.</summary>
    public Predictions Shrink(int halo)
    {
        var inner = Window.Grow(-halo);
        float[][] probabilities = Array.ConvertAll(Probabilities, plane => Window.Cut(plane, inner));
        return new Predictions(inner, Features, Window.Cut(Labels, inner), probabilities)
        {
            Confidence = Confidence.Length == 0 ? [] : Window.Cut(Confidence, inner),
        };
    }
}

/// <summary>The features as they were read, margin and all. They are many, so they are cut down only if that is needed.</summary>
/// <param name="Values">One array per feature; NaN where missing.</param>
internal sealed record WindowFeatures(Window Window, float[][] Values);

/// <summary>One step between a classifier's probabilities and the finished map. Any number of threads can share it.</summary>
internal interface IMapStage
{
    /// <summary>How far it looks around a pixel. Its result is smaller than its input by this much on every side.</summary>
    int Halo { get; }

    bool NeedsProbabilities { get; }

    /// <param name="memory">The thread's own, for what is not handed on.</param>
    Predictions Apply(Predictions predictions, PlanePool memory, CancellationToken cancellation);
}
