using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Scenes;

/// <param name="IsCloud">This takes the quality band's value. Shadows count too.</param>
/// <param name="Fill">This number stands outside the scene.</param>
public sealed record QualityBand(Source File, Func<int, bool> IsCloud, int Fill, Func<int, bool>? IsSnow = null);

/// <summary>Says what the numbers of a quality band mean.</summary>
/// <param name="Fill">This number stands outside the scene. It hides its own pixel, and gets no margin.</param>
internal sealed record CloudRule(Func<int, bool> IsCloud, int? Fill = null)
{
    public bool MissingIsClear { get; init; }

    /// <summary>Tells whether a flag says snow. It is null if the band has no such flag.</summary>
    public Func<int, bool>? IsSnow { get; init; }

    public CloudRule HidingSnow() =>
        IsSnow is null ? this : this with { IsCloud = flags => IsCloud(flags) || IsSnow(flags) };
}

/// <summary>The band that says where some other bands are cloudy.</summary>
internal sealed class CloudMask(InputImage image, int number, CloudRule rule)
{
    public InputImage Image => image;

    public int Number => number;

    public CloudRule Rule => rule;

    /// <summary>So many metres around a cloud are hidden with it.</summary>
    public double Margin { get; init; }

    /// <summary>What a hidden pixel is read as.</summary>
    public float Hidden { get; init; } = float.NaN;

    /// <summary>Some reader has found a cloud, or a clear pixel. Any thread may set these.</summary>
    public bool HasShownCloud { get; set; }

    public bool HasShownClear { get; set; }

    /// <summary>
    /// Gives the margin in pixels. A pixel of an overview is a blend, which may hold cloud although its centre is clear.
    /// So a coarser grid gets at least one.
    /// </summary>
    public int MarginOn(Grid grid) =>
        grid.IsGeoreferenced && Margin > 0
            ? Math.Max(image.Grid.IsFinerThan(grid) ? 1 : 0, (int)Math.Round(Margin / grid.RoughPixelSide))
            : 0;
}
