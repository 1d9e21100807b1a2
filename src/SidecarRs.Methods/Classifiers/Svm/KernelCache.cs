namespace SidecarRs.Methods.Classifiers.Svm;

/// <summary>Keeps the rows of a kernel matrix once computed. When memory runs out, the least recently used makes room.</summary>
internal sealed class KernelCache : IKernelRows, IDisposable
{
    // The solver works with two rows at a time.
    private const int FewestRows = 2;

    private readonly KernelMatrix matrix;
    private readonly long byteLimit;
    private readonly float[]?[] rows;
    private readonly long[] lastUse;
    private readonly List<int> cachedIndices = [];
    private long clock;

    public KernelCache(KernelMatrix matrix, long byteLimit)
    {
        this.matrix = matrix;
        this.byteLimit = byteLimit;
        Diagonal = matrix.Diagonal;
        rows = new float[matrix.Count][];
        lastUse = new long[matrix.Count];
    }

    /// <summary>The number of samples.</summary>
    public int Count => rows.Length;

    /// <summary>Padded to whole panels, as every row is.</summary>
    public double[] Diagonal { get; }

    private int RowLength => Diagonal.Length;

    /// <summary>The row stays valid while one more is fetched.</summary>
    public float[] this[int index]
    {
        get
        {
            clock++;
            lastUse[index] = clock;
            return rows[index] ?? Compute(index);
        }
    }

    public ReadOnlySpan<float> Row(int sample) => this[sample];

    /// <summary>A cache for some of the samples, which takes its values from this one.</summary>
    /// <remarks>Its memory comes on top of this one's, so it gets half as much.</remarks>
    public KernelCache Subset(int[] members) => new(KernelMatrix.PartOf(this, members), byteLimit / 2);

    public void Dispose()
    {
        foreach (int index in cachedIndices)
        {
            if (!KernelRowPool.TryReturn(rows[index]!))
            {
                break;
            }
        }
    }

    private float[] Compute(int index)
    {
        long bytesWithOneMore = (cachedIndices.Count + 1L) * RowLength * sizeof(float);
        float[] row;
        if (cachedIndices.Count < FewestRows || bytesWithOneMore <= byteLimit)
        {
            row = KernelRowPool.Rent(RowLength);
            cachedIndices.Add(index);
        }
        else
        {
            int slot = LeastRecentlyUsedSlot();
            int evicted = cachedIndices[slot];
            row = rows[evicted]!;
            rows[evicted] = null;
            cachedIndices[slot] = index;
        }

        matrix.ComputeRow(index, row);
        rows[index] = row;
        return row;
    }

    private int LeastRecentlyUsedSlot()
    {
        int oldest = 0;
        for (int slot = 1; slot < cachedIndices.Count; slot++)
        {
            if (lastUse[cachedIndices[slot]] < lastUse[cachedIndices[oldest]])
            {
                oldest = slot;
            }
        }

        return oldest;
    }
}
