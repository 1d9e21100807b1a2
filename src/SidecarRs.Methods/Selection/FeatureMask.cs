using System.Runtime.InteropServices;

namespace SidecarRs.Methods.Selection;

/// <summary>Which features are in a subset.</summary>
public sealed class FeatureMask : IEquatable<FeatureMask>
{
    private readonly int hash;

    public FeatureMask(IEnumerable<int> features)
    {
        Array.Sort(Features = [.. features]);
        var code = default(HashCode);
        code.AddBytes(MemoryMarshal.AsBytes(Features.AsSpan()));
        hash = code.ToHashCode();
    }

    /// <summary>Ascending.</summary>
    public int[] Features { get; }

    public int Count => Features.Length;

    public static FeatureMask Of(bool[] bits) => new(Enumerable.Range(0, bits.Length).Where(feature => bits[feature]));

    public FeatureMask With(int feature) => new(Features.Append(feature));

    public FeatureMask Without(int feature) => new(Features.Where(other => other != feature));

    public bool Equals(FeatureMask? other) => other is not null && Features.AsSpan().SequenceEqual(other.Features);

    public override bool Equals(object? obj) => Equals(obj as FeatureMask);

    public override int GetHashCode() => hash;
}
