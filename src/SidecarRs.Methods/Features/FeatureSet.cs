namespace SidecarRs.Methods.Features;

/// <summary>A band of a series of images, with what is needed to find it again in another.</summary>
/// <param name="Image">Counted from 0.</param>
/// <param name="Number">Counted from 1; 0 for a table's column, which can be found by name alone.</param>
/// <param name="Name">Empty when the image gives none.</param>
/// <param name="Wavelength">In nanometres.</param>
public sealed record Band(int Image, int Number, string Name, double? Wavelength)
{
    public string Label => Name.Length > 0 ? Name : $"band {Number}";
}

/// <summary>A recipe for one value per pixel. NaN means missing.</summary>
public abstract record Feature(string Name)
{
    public abstract IEnumerable<Band> Bands { get; }

    /// <summary>Where the feature stands in a spectrum, if anywhere.</summary>
    public virtual double? Wavelength => null;

    public abstract float[] Compute(Func<Band, float[]> bandValues);
}

public sealed record BandFeature(string Name, Band Band) : Feature(Name)
{
    public override IEnumerable<Band> Bands => [Band];

    public override double? Wavelength => Band.Wavelength;

    public override float[] Compute(Func<Band, float[]> bandValues) => bandValues(Band);
}

/// <param name="BandCounts">Of each image that the features were defined on; empty for a table.</param>
public sealed record FeatureSet(IReadOnlyList<Feature> Features, IReadOnlyList<int> BandCounts)
{
    public int Count => Features.Count;

    public string[] Names => [.. Features.Select(feature => feature.Name)];

    public Band[] NeededBands => [.. Features.SelectMany(feature => feature.Bands).Distinct()];

    public FeatureSet Subset(int[] features) => this with { Features = [.. features.Select(index => Features[index])] };
}
