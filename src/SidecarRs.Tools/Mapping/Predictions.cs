using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Classifiers;

namespace SidecarRs.Tools.Mapping;

/// <summary>What a model makes of a window. Each stage of mapping takes this and hands it on.</summary>
/// <param name="Targets">Each pixel's label or value. It is the missing target where there is none.</param>
/// <param name="Probabilities">There is one array for each class, or none if nothing needs them.</param>
internal sealed record Predictions<TTarget>(
    Window Window,
    WindowFeatures Features,
    TTarget[] Targets,
    float[][] Probabilities
)
{
    /// <summary>The chance that each label is right. It is empty until a stage has worked it out.</summary>
    public float[] Confidence { get; init; } = [];

    /// <summary>The lower and the upper end of each value's prediction interval. It is empty until a stage has worked them out.</summary>
    public float[][] IntervalEnds { get; init; } = [];

    public float[][] FeaturesInWindow()
    {
        var (window, values) = Features;
        return window == Window ? values : Array.ConvertAll(values, plane => window.Cut(plane, Window));
    }

    /// <summary>Gives each pixel's likeliest class. Of equally likely ones it takes the first.</summary>
    public int[] LikeliestClasses()
    {
        int[] labels = new int[Targets.Length];
        Array.Fill(labels, Classifier.NoLabel);
        float[] highest = new float[Targets.Length];
        foreach (var (label, ofClass) in Probabilities.Index())
        {
            for (int pixel = 0; pixel < ofClass.Length; pixel++)
            {
                if (ofClass[pixel] > highest[pixel])
                {
                    highest[pixel] = ofClass[pixel];
                    labels[pixel] = label;
                }
            }
        }

        return labels;
    }

    /// <summary>Cuts off a margin of so many pixels.</summary>
    public Predictions<TTarget> Shrink(int halo)
    {
        var inner = Window.Grow(-halo);
        float[][] probabilities = Array.ConvertAll(Probabilities, plane => Window.Cut(plane, inner));
        return new Predictions<TTarget>(inner, Features, Window.Cut(Targets, inner), probabilities)
        {
            Confidence = Confidence.Length == 0 ? [] : Window.Cut(Confidence, inner),
            IntervalEnds = Array.ConvertAll(IntervalEnds, plane => Window.Cut(plane, inner)),
        };
    }
}

/// <summary>The features as they were read, with their margin. They are many, so they are cut down only if that is needed.</summary>
/// <param name="Values">There is one array for each feature, with NaN where it is missing.</param>
internal sealed record WindowFeatures(Window Window, float[][] Values);
