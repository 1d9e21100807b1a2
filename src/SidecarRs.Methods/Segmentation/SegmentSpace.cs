using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Segmentation;

/// <summary>
/// Where pixels are compared: the first principal components of the standardised features, with a variance of 1 in all,
/// and the pixel's place. Spectra are packed into 16 bytes, so that many rows of a wide image fit in memory.
/// </summary>
public sealed class SegmentSpace
{
    /// <summary>The other two of a vector's eight lanes hold the place.</summary>
    public const int MostComponents = 6;

    private const float StepsPerUnit = 1024;
    private const int HasDataLane = 7;

    private readonly LinearFeature[] components;
    private readonly float scale;
    private readonly float placeWeight;

    /// <param name="size">The objects' mean area in pixels.</param>
    /// <param name="compactness">The weight of a distance as wide as such an object.</param>
    public SegmentSpace(NeighbourSample sample, int size, double compactness, Job job)
    {
        components = sample.PrincipalComponents(MostComponents, job);
        double variance = components.Sum(component =>
            Math.Pow(Moments.MeanAndDeviation(component.Combine(sample.Values, new float[sample.Count])).Deviation, 2)
        );
        scale = variance > 0 ? (float)(StepsPerUnit / Math.Sqrt(variance)) : 0;
        placeWeight = (float)(compactness / Math.Sqrt(size));
    }

    public bool IsConstant => components.Length == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool HasData(Vector128<short> packed) => packed[HasDataLane] != 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector128<short>[] Pack(float[][] features, int count)
    {
        var packed = new Vector128<short>[count];
        var lanes = MemoryMarshal.Cast<Vector128<short>, short>(packed.AsSpan());
        float[] values = new float[features[0].Length];
        foreach (var (lane, component) in components.Index())
        {
            component.Combine(features, values);
            for (int pixel = 0; pixel < count; pixel++)
            {
                int start = pixel * Vector128<short>.Count;
                lanes[start + lane] = (short)Math.Clamp(values[pixel] * scale, short.MinValue, short.MaxValue);
                lanes[start + HasDataLane] = (short)(float.IsFinite(values[pixel]) ? 1 : 0);
            }
        }

        return packed;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> Unpack(Vector128<short> packed, int column, int row)
    {
        var (lower, upper) = Vector128.Widen(packed);
        var spectrum = Vector256.ConvertToSingle(Vector256.Create(lower, upper)) * (1 / StepsPerUnit);
        return spectrum
            .WithElement(MostComponents, column * placeWeight)
            .WithElement(MostComponents + 1, row * placeWeight);
    }
}
