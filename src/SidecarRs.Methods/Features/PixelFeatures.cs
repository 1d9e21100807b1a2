using SidecarRs.Methods.Formulas;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Features;

/// <param name="Inputs">There is one for each of the formula's operands.</param>
public sealed record FormulaFeature(string Name, Formula Formula, IReadOnlyList<Feature> Inputs) : Feature(Name, Inputs)
{
    internal override string Recipe => Formula.Text;

    internal override float[] Compute(float[][] inputs, FeatureEvaluator tile) =>
        Formula.Evaluate(inputs, tile.NewPlane());
}

/// <summary>Constant + Σ weight · input: a component, a difference, or a number that was measured on the image.</summary>
public record LinearFeature(string Name, IReadOnlyList<Feature> Inputs, double[] Weights, double Constant)
    : Feature(Name, Inputs)
{
    internal override string Recipe => $"{Constant} + {string.Join(' ', Weights)}";

    public static LinearFeature Sum(string name, IReadOnlyList<Feature> terms) =>
        new(name, terms, [.. terms.Select(_ => 1.0)], 0);

    public float[] Combine(float[][] inputs, float[] values)
    {
        Array.Fill(values, (float)Constant);
        return WeightedSum.Add(inputs, Weights, values);
    }

    internal override float[] Compute(float[][] inputs, FeatureEvaluator tile) => Combine(inputs, tile.NewPlane());
}

/// <summary>A band brought to reflectance from 0 to 1. Being a kind of its own, it can be checked on each new image.</summary>
public sealed record ReflectanceFeature : LinearFeature
{
    public ReflectanceFeature(Feature band, double scale, double offset)
        : base(band.Name, [band], [scale], offset) { }
}
