using System.Security.Cryptography;
using System.Text;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Features;

/// <summary>The features that a model learns from, with what they need to know of the images.</summary>
/// <param name="BandCounts">These count the bands of each image that the features were defined on. There are none for a table.</param>
public sealed record FeatureSet(IReadOnlyList<Feature> Features, IReadOnlyList<int> BandCounts)
{
    public const int MostFeatures = 20_000;

    private const int FingerprintBytes = 12;

    /// <summary>The dates of those images, in order.</summary>
    public IReadOnlyList<TimeStep> Times { get; init; } =
    [.. Enumerable.Range(1, Math.Max(1, BandCounts.Count)).Select(step => new TimeStep($"t{step}", null))];

    /// <summary>The names of those images' files, without extensions. There are none for a table, or before format 3.</summary>
    public IReadOnlyList<string> FileNames { get; init; } = [];

    /// <summary>The samples whose labels chose these features, or trained the model that they belong to.</summary>
    public SeenSamples Seen { get; init; } = SeenSamples.None;

    /// <summary>A fingerprint of the samples that chose the features. Files that lack <see cref="Seen"/> have only this.</summary>
    public string SelectedOn { get; init; } = "";

    /// <summary>How the images were read when the features were defined. Other images are read alike.</summary>
    public BandReading Reading { get; init; } = BandReading.Usual;

    public int Count => Features.Count;

    public string[] Names => [.. Features.Select(feature => feature.Name)];

    public Band[] NeededBands => [.. Graph().OfType<BandFeature>().Select(feature => feature.Band).Distinct()];

    public int Halo => Features.Max(feature => feature.Halo);

    /// <summary>So many pixels must be read around a tile.</summary>
    public int Margin => Features.Max(feature => feature.Halo + feature.WindowShift);

    public bool IsDated => Times.All(time => time.Date is not null);

    /// <summary>Each step's days since the first, or its number if the dates are not known.</summary>
    public double[] Days
    {
        get
        {
            if (!IsDated)
            {
                return [.. Times.Select((_, step) => step + 1.0)];
            }

            var first = Times[0].Date!.Value;
            return [.. Times.Select(time => (time.Date!.Value - first).TotalDays)];
        }
    }

    /// <summary>The scale and offset that the recipes themselves give to bands, if they do.</summary>
    public Scaling? ScalingInRecipes()
    {
        var ofOneBand = Graph()
            .OfType<LinearFeature>()
            .Where(feature => feature.Inputs is [BandFeature band] && band.Name == feature.Name);
        var scalings = ofOneBand.Select(feature => new Scaling(feature.Weights[0], feature.Constant));
        return scalings.FirstOrDefault(scaling => scaling != Scaling.None);
    }

    public FeatureSet Subset(int[] features) => this with { Features = [.. features.Select(index => Features[index])] };

    /// <summary>The features and all that they are made of, each once and after its inputs.</summary>
    public Feature[] Graph()
    {
        var ordered = new List<Feature>();
        var seen = new HashSet<Feature>(ReferenceEqualityComparer.Instance);

        void Visit(IReadOnlyList<Feature> features)
        {
            foreach (var feature in features)
            {
                if (seen.Add(feature))
                {
                    Visit(feature.Inputs);
                    ordered.Add(feature);
                }
            }
        }

        Visit(Features);
        return [.. ordered];
    }

    /// <summary>The same recipes on the bands of other images.</summary>
    public FeatureSet Rebase(FeatureSet offered, IReadOnlyDictionary<Band, Band> matches) =>
        offered with
        {
            Features = WithBandsReplaced(band => band with { Band = matches[band.Band] }).Features,
            SelectedOn = SelectedOn,
            Seen = Seen,
        };

    public FeatureSet WithBandsReplaced(Func<BandFeature, Feature> replace) =>
        this with
        {
            Features = Fold<Feature>(
                (feature, inputs) => feature is BandFeature band ? replace(band) : feature with { Inputs = inputs }
            ),
        };

    /// <summary>Gives each feature a text that changes with any detail of its recipe.</summary>
    public string[] Fingerprints()
    {
        static string Fingerprint(Feature feature, string[] inputs)
        {
            string wholeRecipe = string.Join('\n', [feature.Recipe, .. inputs]);
            byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(wholeRecipe));
            return Convert.ToHexStringLower(hash, 0, FingerprintBytes);
        }

        return Fold<string>(Fingerprint);
    }

    /// <summary>Works out a value for each feature from those of its inputs. A shared input is visited once.</summary>
    internal T[] Fold<T>(Func<Feature, T[], T> combine)
    {
        var values = new Dictionary<Feature, T>(ReferenceEqualityComparer.Instance);
        foreach (var feature in Graph())
        {
            values[feature] = combine(feature, [.. feature.Inputs.Select(input => values[input])]);
        }

        return [.. Features.Select(feature => values[feature])];
    }
}
