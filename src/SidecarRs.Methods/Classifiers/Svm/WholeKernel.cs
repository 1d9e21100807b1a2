using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <summary>The kernel matrix of a few samples, computed all at once. For one thread.</summary>
/// <param name="size">The samples are padded to whole panels.</param>
internal sealed class WholeKernel(int size)
{
    private const int Side = Panel.Width;

    private readonly AlignedArray<float> block = new(Side * Side);
    private AlignedArray<float> panels = new(0);

    /// <summary>It is stored row by row.</summary>
    public AlignedArray<float> Values { get; } = new(size * size);

    /// <summary>Computes the blocks on and below the diagonal, and mirrors them.</summary>
    /// <param name="columns">Each feature's values are standardised.</param>
    public void Compute(float[][] columns, SvmKernel kernel)
    {
        int depth = columns.Length + SvmKernel.ExtraRows;
        if (panels.Span.Length < depth * size)
        {
            panels = new AlignedArray<float>(2 * depth * size);
        }

        float[] vector = new float[columns.Length];
        float[] weights = new float[depth * Side];
        for (int top = 0; top < size; top += Side)
        {
            var own = panels.Span.Slice(top * depth, Side * depth);
            foreach (var (feature, values) in columns.Index())
            {
                values.AsSpan(top, Side).CopyTo(own[(feature * Side)..]);
            }

            SvmKernel.Extend(own);
            for (int sample = 0; sample < Side; sample++)
            {
                for (int feature = 0; feature < vector.Length; feature++)
                {
                    vector[feature] = own[(feature * Side) + sample];
                }

                kernel.WriteWeights(vector, weights.AsSpan(sample * depth, depth));
            }

            for (int left = 0; left <= top; left += Side)
            {
                Panel.Multiply(weights, depth, panels.Span.Slice(left * depth, Side * depth), block.Span);
                kernel.ApplyTo(block.Span);
                Place(top, left);
                if (left < top)
                {
                    Transpose(block.Span);
                    Place(left, top);
                }
            }
        }
    }

    /// <summary>Exchanges squares of four by four across the diagonal, and turns each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(Span<float> values)
    {
        const int PerRow = Side / 4;

        var rows = MemoryMarshal.Cast<float, Vector4>(values);
        for (int down = 0; down < PerRow; down++)
        {
            for (int across = 0; across <= down; across++)
            {
                var lower = rows[((4 * down * PerRow) + across)..];
                var upper = rows[((4 * across * PerRow) + down)..];
                var ofLower = Matrix4x4.Transpose(
                    Matrix4x4.Create(lower[0], lower[PerRow], lower[2 * PerRow], lower[3 * PerRow])
                );
                var ofUpper = Matrix4x4.Transpose(
                    Matrix4x4.Create(upper[0], upper[PerRow], upper[2 * PerRow], upper[3 * PerRow])
                );
                (upper[0], upper[PerRow], upper[2 * PerRow], upper[3 * PerRow]) = (
                    ofLower.X,
                    ofLower.Y,
                    ofLower.Z,
                    ofLower.W
                );
                (lower[0], lower[PerRow], lower[2 * PerRow], lower[3 * PerRow]) = (
                    ofUpper.X,
                    ofUpper.Y,
                    ofUpper.Z,
                    ofUpper.W
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(int top, int left)
    {
        var from = block.Span;
        var to = Values.Span[((top * size) + left)..];
        for (int row = 0; row < Side; row++)
        {
            from.Slice(row * Side, Side).CopyTo(to.Slice(row * size, Side));
        }
    }
}
