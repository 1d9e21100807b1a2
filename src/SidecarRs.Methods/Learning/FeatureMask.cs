using System.Runtime.InteropServices;

namespace SidecarRs.Methods.Learning;

/// <summary>Which features are in a subset.</summary>
public sealed class FeatureMask : IEquatable<FeatureMask>
{
    private readonly int hash;

    public FeatureMask(IEnumerable<int> features)
    {
        Features = [.. features];
        Array.Sort(Features);
        var code = default(HashCode);
        code.AddBytes(MemoryMarshal.AsBytes(Features.AsSpan()));
        hash = code.ToHashCode();
    }

    /// <summary>The chosen features, in ascending order.</summary>
    public int[] Features { get; }

    public int Count => Features.Length;

    public static FeatureMask Of(bool[] bits) => new(Enumerable.Range(0, bits.Length).Where(feature => bits[feature]));

    public FeatureMask With(int feature) => new(Features.Append(feature));

    /// <summary>Every subset that has one more of the features.</summary>
    public FeatureMask[] OneLarger(int featureCount) =>
        [.. Enumerable.Range(0, featureCount).Except(Features).Select(With)];

    /// <summary>Every subset that has one feature fewer.</summary>
    public FeatureMask[] OneSmaller() => Array.ConvertAll(Features, Without);

    public FeatureMask Without(int feature) => new(Features.Where(other => other != feature));

    public bool Equals(FeatureMask? other) => other is not null && Features.AsSpan().SequenceEqual(other.Features);

    public override bool Equals(object? obj) => Equals(obj as FeatureMask);

    public override int GetHashCode() => hash;
}
