using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace SidecarRs.Methods.Context;

/// <summary>A plane that filters can add up: its missing values are 0, and have no weight.</summary>
/// <param name="Present">1 where a value is, and 0 where it is missing.</param>
internal sealed record FilledPlane(float[] Values, float[] Present)
{
    /// <summary>Writes 0 over every missing value.</summary>
    public static float[] Fill(float[] values)
    {
        if (!TensorPrimitives.IsNaNAny<float>(values))
        {
            return values;
        }

        foreach (ref float value in values.AsSpan())
        {
            value = float.IsNaN(value) ? 0 : value;
        }

        return values;
    }

    /// <summary>Makes the values missing again where <paramref name="present"/> is 0, as 0 / 0 is.</summary>
    public static float[] Hide(float[] values, float[] present)
    {
        if (MemoryMarshal.Cast<float, int>(present).Contains(0))
        {
            TensorPrimitives.Multiply(values, present, values);
            TensorPrimitives.Divide(values, present, values);
        }

        return values;
    }
}
