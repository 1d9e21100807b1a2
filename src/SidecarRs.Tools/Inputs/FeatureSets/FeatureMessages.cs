using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Splits;
using SidecarRs.Methods.Textures;

namespace SidecarRs.Tools.Inputs.FeatureSets;

/// <summary>
/// Feature sets to and from their messages. A faulty message gives an <see cref="ArgumentException"/>, and an unknown
/// recipe a <see cref="NotSupportedException"/>.
/// </summary>
internal static class FeatureMessages
{
    private const int DeepestRecipe = 200;
    private const int MostDefinitions = 10 * FeatureSet.MostFeatures;

    /// <summary>Each feature is defined once, after its inputs, and is referred to by its position.</summary>
    public static V1.FeatureSet ToMessage(FeatureSet features)
    {
        var message = new V1.FeatureSet
        {
            SelectedOn = features.SelectedOn,
            Seen = features.Seen.ToText(),
            Reading = ToMessage(features.Reading),
            FileNames = { features.FileNames },
        };
        var positions = new Dictionary<Feature, uint>(ReferenceEqualityComparer.Instance);
        foreach (var feature in features.Graph())
        {
            var definition = RecipeMessages.ToMessage(feature);
            definition.Inputs.AddRange(feature.Inputs.Select(input => positions[input]));
            positions[feature] = (uint)message.Definitions.Count;
            message.Definitions.Add(definition);
        }

        message.Outputs.AddRange(features.Features.Select(feature => positions[feature]));
        message.BandCounts.AddRange(features.BandCounts.Select(count => (uint)count));
        foreach (var time in features.Times)
        {
            message.Times.Add(new V1.TimeStep { Label = time.Label, Date = time.Date?.ToString("s") ?? "" });
        }

        return message;
    }

    public static FeatureSet FromMessage(V1.FeatureSet message)
    {
        bool isWithinLimits =
            message.Outputs.Count <= FeatureSet.MostFeatures && message.Definitions.Count <= MostDefinitions;
        Require(
            isWithinLimits && message.Outputs.Count > 0 && message.Times.Count > 0,
            "it has no features, or too many"
        );

        var defined = new List<Feature>();

        Feature At(uint position)
        {
            Require(position < defined.Count, "a feature is made of one that is not defined before it");
            return defined[(int)position];
        }

        foreach (var definition in message.Definitions)
        {
            var feature = RecipeMessages.FromMessage(definition, [.. definition.Inputs.Select(At)]);
            Require(
                feature.Depth <= DeepestRecipe && feature.Halo <= TextureSettings.LargestSize,
                $"'{definition.Name}' is nested too deeply"
            );
            defined.Add(feature);
        }

        var features = new FeatureSet(
            [.. message.Outputs.Select(At)],
            [.. message.BandCounts.Select(count => (int)count)]
        )
        {
            Times = [.. message.Times.Select(time => new TimeStep(time.Label, Dates.First(time.Date)))],
            FileNames = message.FileNames.Count == message.BandCounts.Count ? [.. message.FileNames] : [],
            SelectedOn = message.SelectedOn,
            Reading = FromMessage(message.Reading),
            Seen = SeenSamples.Parse(message.Seen)
                ?? throw new ArgumentException("its record of the samples that made it is not valid"),
        };
        var bands = features.NeededBands;
        Require(bands.Length > 0 && bands.All(band => BelongsTo(band, features)), "its bands are not valid");
        return features;
    }

    private static V1.Reading? ToMessage(BandReading reading)
    {
        var given = reading.Given is { } scaling
            ? new V1.Linear { Weights = { scaling.Scale }, Constant = scaling.Offset }
            : null;
        bool knowsLayers = reading.Rules.HasFlag(ReadingRules.Layers);
        return EarlierFormats.IsFirst(reading)
            ? null
            : new V1.Reading
            {
                Given = given,
                KnowsLayers = knowsLayers,
                FillsGaps = reading.FillsGaps,
            };
    }

    private static BandReading FromMessage(V1.Reading? message)
    {
        if (message is null)
        {
            return EarlierFormats.FirstReading;
        }

        var reading = message.KnowsLayers
            ? BandReading.Usual with
            {
                FillsGaps = message.FillsGaps,
            }
            : EarlierFormats.SecondReading;
        if (message.Given is not { } given)
        {
            return reading;
        }

        Require(
            given.Weights is [> 0 and var scale] && double.IsFinite(scale + given.Constant),
            "its scale is not valid"
        );
        return reading with { Given = new Scaling(given.Weights[0], given.Constant) };
    }

    private static bool BelongsTo(Band band, FeatureSet features)
    {
        if (band.Step >= features.Times.Count)
        {
            return false;
        }

        // A table's columns have no numbers.
        bool isTable = features.BandCounts.Count == 0;
        return isTable ? band.Number == 0 : band.Number > 0 && (uint)band.Image < features.BandCounts.Count;
    }

    private static void Require(bool condition, string problem)
    {
        if (!condition)
        {
            throw new ArgumentException(problem);
        }
    }
}
