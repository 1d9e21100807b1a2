namespace SidecarRs.Geo.Rasters;

/// <summary>How something is known of an input, the surest first.</summary>
public enum Basis
{
    /// <summary>The analyst said so.</summary>
    Given,

    /// <summary>The file or its product's metadata says so.</summary>
    Stated,

    /// <summary>It holds for the known product that the file's names or items belong to.</summary>
    Implied,

    /// <summary>Only the values suggest it.</summary>
    Guessed,
}

public sealed record Fact<T>(T Value, Basis Basis);

internal static class Facts
{
    /// <summary>Makes a fact, or gives null for no value.</summary>
    public static Fact<T>? Of<T>(T? value, Basis basis)
        where T : struct => value is { } known ? new Fact<T>(known, basis) : null;
}
