using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Automatic;
using SidecarRs.Methods.Features;

namespace SidecarRs.Tools.Classes.Automatic;

/// <summary>What was done to make an automatic map.</summary>
/// <param name="Steps">These say all of it in plain words.</param>
/// <param name="Bands">How many were learnt from as they are.</param>
/// <param name="Statistics">How many features tell of change over time.</param>
/// <param name="Context">These are the scales of the context, in pixels.</param>
/// <param name="ContextTrees">How many of the trees see it.</param>
/// <param name="ClassWeights">These are in the order of the classes.</param>
/// <param name="Smoothing">This is the radius of the smoothing, in pixels.</param>
internal sealed record AutoSettings(
    string Effort,
    string[] Steps,
    int Bands,
    string[] Indices,
    int Components,
    int Statistics,
    double[] Context,
    int ContextTrees,
    AutoSettings.Learner[] Learners,
    float[] ClassWeights,
    int Smoothing
)
{
    public static AutoSettings Of(AutoFindings findings, TrainedClassifier trained)
    {
        var features = findings.Features;
        var training = findings.Training;
        var ensemble = training.Ensemble;
        double totalWeight = ensemble.Members.Sum(member => member.Weight);
        string[] names =
        [
            $"{training.Trees} extremely randomised trees",
            "discriminant analysis",
            "logistic regression",
        ];
        var learners = names.Zip(ensemble.Members, (name, member) => new Learner(name, member.Weight / totalWeight));

        var recipe = new AutoSettings(
            findings.Effort.Choice().Value,
            Steps: [],
            features.Bands.Length,
            [.. features.Indices.Select(index => index.Variable).Distinct()],
            features.Components.Length,
            features.OverDates.Length,
            [.. AutoFeatures.Scales],
            training.ContextTrees,
            [.. learners],
            ensemble.ClassWeights,
            trained.Plan.Data.Spatial.SmoothingRadius
        );
        return recipe with { Steps = [.. recipe.InWords(findings.OnBands.Samples.Features, trained.Model.Legend)] };
    }

    private IEnumerable<string> InWords(FeatureSet bands, Legend legend)
    {
        string ofDates = bands.Times.Count > 1 ? $" of {bands.Times.Count} dates" : "";
        string bandCount = $"{Phrase.Count(bands.Count, "band")}{ofDates}";
        string components = Phrase.Count(Components, "principal component");
        yield return Bands == bands.Count
            ? $"Each pixel was described by its {bandCount}, and by {components} of them."
            : $"Each pixel was described by {components} of its {bandCount}, and by {Bands} of these bands themselves.";

        yield return Indices.Length > 0
            ? $"The bands' wavelengths or names allowed these indices: {Phrase.List(Indices)}."
            : "No index was added, as it is not known which bands are green, red and near infrared. If the image has such bands, give 'sensor' or 'wavelengths'.";

        if (Statistics > 0)
        {
            yield return $"The season was summed up by the minimum, maximum, mean and amplitude of each {(Indices.Length > 0 ? "index" : "band")}.";
        }

        string scales = Phrase.List(Context.Select(scale => $"{scale}"));
        yield return $"Each pixel's surroundings were described too, at scales of {scales} pixels: by their mean, their mean up to the nearest edge, and how much they vary.";

        string learners = Phrase.List(Learners.Select(learner => $"{learner.Name} ({learner.Weight:0%})"));
        yield return $"The class probabilities of {Learners.Length} learners were averaged: {learners}. "
            + $"{ContextTrees} of the trees see the surroundings: the more these helped in a trial on the training samples, the more trees do.";

        string weights = Phrase.List(
            legend.Names.Zip(ClassWeights, (name, weight) => $"'{name}' × {weight:0.00}"),
            most: 20
        );
        yield return $"Classes that seem commoner in the image than among the samples were favoured a little, and rarer ones less: {weights}.";

        yield return $"The probabilities were smoothed among like pixels, up to {Smoothing} pixels away but not across edges. Each pixel then got its likeliest class.";
    }

    /// <param name="Weight">All learners' weights sum to 1.</param>
    internal sealed record Learner(string Name, double Weight);
}
