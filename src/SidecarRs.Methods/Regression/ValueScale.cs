namespace SidecarRs.Methods.Regression;

/// <summary>The bounds of a quantity, and whether it is learnt as a logarithm.</summary>
/// <param name="Offset">It is added before the logarithm is taken, so that a measurement may be zero.</param>
public sealed record ValueScale(float Minimum, float Maximum, bool IsLogarithmic = false, float Offset = 0)
{
    // The exponential of a larger number would overflow.
    private const float LargestLogarithm = 80;

    public static ValueScale Plain { get; } = new(float.NegativeInfinity, float.PositiveInfinity);

    public bool IsValid => Minimum < Maximum && float.IsFinite(Offset) && Offset >= 0;

    /// <summary>Takes a value to the scale on which it is learnt.</summary>
    public float Forward(float value) => IsLogarithmic ? MathF.Log(Math.Max(float.Epsilon, value + Offset)) : value;

    /// <summary>Takes a learnt value back, and keeps it within the bounds.</summary>
    /// <param name="factor">This multiplies the exponential of a logarithm.</param>
    public float Back(float learnt, float factor = 1)
    {
        float value = IsLogarithmic ? (factor * MathF.Exp(Math.Min(learnt, LargestLogarithm))) - Offset : learnt;
        return Math.Clamp(value, Minimum, Maximum);
    }
}
