namespace SidecarRs.Methods.Textures;

/// <summary>
/// The first eight are sums over the co-occurrence matrix P(i, j), in the order of <see cref="Glcm"/>'s planes.
/// </summary>
public enum TextureMeasure
{
    /// <summary>μ = Σ i·P.</summary>
    Mean,

    /// <summary>σ² = Σ (i − μ)²·P.</summary>
    Variance,

    /// <summary>Σ (i − j)²·P.</summary>
    Contrast,

    /// <summary>Σ |i − j|·P.</summary>
    Dissimilarity,

    /// <summary>−Σ P·ln P.</summary>
    Entropy,

    /// <summary>Σ P / (1 + (i − j)²).</summary>
    Homogeneity,

    /// <summary>Σ (i − μ)(j − μ)·P / σ², and 1 in a flat window.</summary>
    Correlation,

    /// <summary>The angular second moment, Σ P².</summary>
    Asm,

    /// <summary>See <see cref="WindowFilters.Gabor"/>.</summary>
    Gabor,

    /// <summary>See <see cref="WindowFilters.Variogram"/>.</summary>
    Variogram,

    /// <summary>See <see cref="ScaleTextures.Wavelet"/>.</summary>
    Wavelet,

    /// <summary>See <see cref="ScaleTextures.FractalDimension"/>.</summary>
    Fractal,
}
