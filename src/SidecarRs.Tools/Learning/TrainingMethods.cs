using SidecarRs.Methods.Features;
using SidecarRs.Methods.Textures;

namespace SidecarRs.Tools.Learning;

/// <summary>Says in sentences for a paper how a model was trained.</summary>
internal static class TrainingMethods
{
    private const int MostNamedFeatures = 13;

    public static string Of<TTarget, TScores>(TrainedModel<TTarget, TScores> trained)
        where TScores : class
    {
        var (model, samples, plan) = (trained.Model, trained.Samples, trained.Plan);
        string target = model.Quantity is { } quantity
            ? $"to predict '{quantity.Name}'"
            : $"for {Phrase.Count(model.Legend.Count, "class", "classes")}";
        string units = Phrase.Count(
            samples.Set.Count,
            samples.Grid is null || samples.PixelsPerSample > 1 ? "sample" : "pixel"
        );
        List<string> sentences =
        [
            $"A model was trained {target} on {units}, with {FeaturesOf(model.Features)}.",
            $"The learning method was {plan.Method ?? Phrase.InSentence(plan.Title)}.",
        ];
        if (samples.Seasons.Length > 1)
        {
            sentences.Add($"Each sample was read on its own season or scene ({string.Join(", ", samples.Seasons)}).");
        }

        if (trained.Selection is { } selection)
        {
            sentences.Add(
                $"The features were selected from {selection.Candidates.Features.Count:N0} ({Phrase.InSentence(selection.Plan.Title)})."
            );
        }

        if (plan.Data.Spatial.SmoothingRadius > 0)
        {
            sentences.Add(
                $"The probabilities were smoothed within a radius of {Phrase.Count(plan.Data.Spatial.SmoothingRadius, "pixel")}, without crossing edges."
            );
        }

        if (plan.Data.Spatial.MajoritySize > 1)
        {
            sentences.Add(OfMajority(plan.Data.Spatial.MajoritySize));
        }

        return string.Join(' ', sentences);
    }

    public static string OfMajority(int size) =>
        $"The map was smoothed with a majority filter of {size} × {size} pixels.";

    private static string FeaturesOf(FeatureSet features)
    {
        string[] variables = [.. features.Features.Select(feature => feature.Variable).Distinct()];
        string names = variables.Length <= MostNamedFeatures ? $" ({string.Join(", ", variables)})" : "";
        string dates = features.Times.Count > 1 ? $" from {features.Times.Count} dates" : "";
        string textures = features.Features.Any(feature => feature is TextureFeature)
            ? $", among them textures ({Reference.Texture})"
            : "";
        return $"{Phrase.Count(features.Count, "feature")}{names}{dates}{textures}";
    }
}
