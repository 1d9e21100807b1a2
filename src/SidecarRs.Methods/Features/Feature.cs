using SidecarRs.Methods.Bands;

namespace SidecarRs.Methods.Features;

/// <summary>A recipe for one value per pixel, from bands or from other features. NaN means missing.</summary>
public abstract record Feature
{
    protected Feature(string name, IReadOnlyList<Feature> inputs)
    {
        Name = name;
        Variable = name;
        Inputs = inputs;
    }

    public string Name { get; init; }

    /// <summary>What it measures, whatever the date: "NDVI".</summary>
    public string Variable { get; init; }

    public IReadOnlyList<Feature> Inputs
    {
        get;
        init
        {
            field = value;
            InputSteps = [.. value.SelectMany(input => input.Steps).Distinct().Order()];
            InputHalo = value.Select(input => input.Halo).DefaultIfEmpty().Max();
            InputWindowShift = value.Select(input => input.WindowShift).DefaultIfEmpty().Max();
            Depth = 1 + value.Select(input => input.Depth).DefaultIfEmpty().Max();
        }
    }

    /// <summary>The dates that it needs, ascending.</summary>
    public virtual int[] Steps => InputSteps;

    /// <summary>How many pixels around a pixel its value depends on.</summary>
    public virtual int Halo => InputHalo;

    /// <summary>The length of the longest chain of inputs, counting this feature.</summary>
    public int Depth { get; private init; }

    /// <summary>Where the feature stands in a spectrum, if anywhere.</summary>
    public virtual double? Wavelength => null;

    /// <summary>Beside missing pixels its windows may move by so many pixels, and so reach beyond the halo.</summary>
    internal virtual int WindowShift => InputWindowShift;

    /// <summary>Equal for two features that make the same of the same inputs.</summary>
    internal abstract string Recipe { get; }

    private int[] InputSteps { get; init; } = [];

    private int InputHalo { get; init; }

    private int InputWindowShift { get; init; }

    /// <summary>Values nearer to the tile's edge than <see cref="Halo"/> and <see cref="WindowShift"/> together may be anything.</summary>
    internal abstract float[] Compute(float[][] inputs, FeatureEvaluator tile);
}

public sealed record BandFeature : Feature
{
    public BandFeature(string name, Band band)
        : base(name, []) => Band = band;

    public Band Band { get; init; }

    public override int[] Steps => Band.IsUndated ? [] : [Band.Step];

    public override double? Wavelength => Band.Wavelength;

    internal override string Recipe => Name;

    internal override float[] Compute(float[][] inputs, FeatureEvaluator tile) => tile.ValuesOf(Band);
}
