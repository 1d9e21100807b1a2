using System.Runtime.CompilerServices;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>What all trees of a forest share while they grow.</summary>
internal sealed class RankedSamples
{
    // With fewer features, the columns stay in the processor's cache anyway.
    private const int FewestFeaturesByRow = 16;

    // These are so few samples that all their ranks stay in that cache while the subtree grows.
    private const int MostMembersByRow = 1024;

    // The ranks once more in half the memory, by feature and sample after sample. Empty where they do not fit, or would not pay.
    private readonly ushort[][] byFeature = [];
    private readonly ushort[] byRow = [];

    public RankedSamples(SampleSet<int> samples, Job job)
    {
        Samples = samples;
        Features = job.Map(samples.FeatureCount, feature => RankedFeature.Of(samples.Columns[feature]));
        RowsInClassOrder = [.. samples.RowsByClass().SelectMany(rows => rows)];
        if (!Array.TrueForAll(Features, feature => feature.Values.Length <= ushort.MaxValue))
        {
            return;
        }

        byFeature = Array.ConvertAll(Features, feature => Shortened(feature.Ranks));
        if (Features.Length >= FewestFeaturesByRow && (long)samples.Count * Features.Length <= Array.MaxLength)
        {
            byRow = ByRow(byFeature, samples.Count);
        }
    }

    public SampleSet<int> Samples { get; }

    public RankedFeature[] Features { get; }

    public int[] RowsInClassOrder { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(int feature, ReadOnlySpan<int> members, Span<int> ranks)
    {
        ranks = ranks[..members.Length];
        if (byFeature.Length == 0)
        {
            int[] column = Features[feature].Ranks;
            for (int i = 0; i < members.Length; i++)
            {
                ranks[i] = column[members[i]];
            }

            return;
        }

        // Unchecked, since the fewer instructions a load takes, the more of them overlap.
        bool isByRow = members.Length <= MostMembersByRow && byRow.Length > 0;
        ref ushort first = ref isByRow ? ref byRow[feature] : ref byFeature[feature][0];
        nint stride = isByRow ? Features.Length : 1;
        for (int i = 0; i < members.Length; i++)
        {
            ranks[i] = Unsafe.Add(ref first, members[i] * stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ushort[] Shortened(int[] ranks)
    {
        ushort[] shortened = new ushort[ranks.Length];
        for (int row = 0; row < ranks.Length; row++)
        {
            shortened[row] = (ushort)ranks[row];
        }

        return shortened;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ushort[] ByRow(ushort[][] columns, int count)
    {
        ushort[] ranks = new ushort[count * columns.Length];
        for (int row = 0, next = 0; row < count; row++)
        {
            foreach (ushort[] column in columns)
            {
                ranks[next++] = column[row];
            }
        }

        return ranks;
    }
}
