using System.Numerics.Tensors;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <summary>Rows of a kernel matrix, computed on demand. When memory runs out, the row unused for longest makes room.</summary>
internal sealed class KernelCache
{
    private readonly Action<int, float[]> fill;
    private readonly LinkedListNode<(int Index, float[] Values)>?[] rows;
    private readonly LinkedList<(int Index, float[] Values)> byLastUse = [];
    private readonly long bytes;

    private KernelCache(double[] diagonal, int count, long bytes, Action<int, float[]> fill)
    {
        (Diagonal, Count, this.bytes, this.fill) = (diagonal, count, bytes, fill);
        rows = new LinkedListNode<(int, float[])>?[count];
    }

    public int Count { get; }

    /// <summary>Padded to whole panels, as every row is.</summary>
    public double[] Diagonal { get; }

    /// <summary>The result stays valid while one more row is fetched, which is all that the solver needs.</summary>
    public float[] this[int index]
    {
        get
        {
            var node = rows[index];
            if (node is not null)
            {
                byLastUse.Remove(node);
            }
            else if (byLastUse.Count >= 2 && (byLastUse.Count + 1L) * Diagonal.Length * sizeof(float) > bytes)
            {
                node = byLastUse.First!;
                byLastUse.RemoveFirst();
                rows[node.Value.Index] = null;
                node.ValueRef.Index = index;
                fill(index, node.Value.Values);
            }
            else
            {
                node = new((index, new float[Diagonal.Length]));
                fill(index, node.Value.Values);
            }

            byLastUse.AddLast(rows[index] = node);
            return node.Value.Values;
        }
    }

    public static KernelCache Of(float[][] vectors, SvmKernel kernel, long bytes)
    {
        double[] diagonal = new double[Panel.RoundUp(vectors.Length)];
        for (int i = 0; i < vectors.Length; i++)
        {
            diagonal[i] = kernel.Diagonal(vectors[i]);
        }

        return diagonal.Max() > 1e30
            ? throw new InputException("gamma", "the polynomial kernel overflows on these samples; lower gamma or the degree.")
            : new KernelCache(diagonal, vectors.Length, bytes, kernel.Type == KernelType.Linear ? LinearRows(vectors) : CurvedRows(vectors, kernel));
    }

    /// <summary>The matrix of some samples only, with short contiguous rows.</summary>
    public KernelCache Subset(int[] members)
    {
        double[] diagonal = new double[Panel.RoundUp(members.Length)];
        Diagonal.Gather(members).CopyTo(diagonal, 0);
        return new KernelCache(diagonal, members.Length, bytes / 2, (index, row) =>
        {
            float[] whole = this[members[index]];
            for (int i = 0; i < members.Length; i++)
            {
                row[i] = whole[members[i]];
            }
        });
    }

    // The linear problem is ill-conditioned on many bands: sums in single precision visibly move its boundary.
    private static Action<int, float[]> LinearRows(float[][] vectors)
    {
        double[][] wide = Array.ConvertAll(vectors, vector => Array.ConvertAll(vector, value => (double)value));
        return (index, row) =>
        {
            for (int i = 0; i < wide.Length; i++)
            {
                row[i] = (float)TensorPrimitives.Dot<double>(wide[index], wide[i]);
            }
        };
    }

    private static Action<int, float[]> CurvedRows(float[][] vectors, SvmKernel kernel)
    {
        int features = vectors[0].Length, depth = features + SvmKernel.ExtraRows;
        float[][] panels = [.. vectors.Chunk(Panel.Width).Select(chunk =>
        {
            float[] panel = new float[depth * Panel.Width];
            for (int pixel = 0; pixel < chunk.Length; pixel++)
            {
                for (int feature = 0; feature < features; feature++)
                {
                    panel[(feature * Panel.Width) + pixel] = chunk[pixel][feature];
                }
            }

            SvmKernel.Extend(panel);
            return panel;
        })];
        float[] weights = new float[depth];
        return (index, row) =>
        {
            kernel.Weigh(vectors[index], weights);
            for (int panel = 0; panel < panels.Length; panel++)
            {
                Panel.Multiply(weights, depth, panels[panel], row.Row(panel));
            }

            kernel.Finish(row);
        };
    }
}
