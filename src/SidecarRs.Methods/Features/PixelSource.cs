using SidecarRs.Methods.Bands;

namespace SidecarRs.Methods.Features;

/// <summary>Holds one array for each feature, row by row.</summary>
public sealed record Planes(float[][] Values, int Width, int Height);

/// <summary>Images or a table, as far as fitting a feature to them needs.</summary>
public interface IPixelSource
{
    /// <summary>Every band or column, each as a feature.</summary>
    FeatureSet AllBands { get; }

    /// <summary>Whether the analyst, the file or its product has said what the band's offset is, even if that is none.</summary>
    bool HasKnownOffset(Band band) => false;

    /// <summary>Measures every tile on all threads, and combines the results in order.</summary>
    /// <param name="margin">The planes reach this far beyond the tile on every side.</param>
    void Scan<T>(IReadOnlyList<Feature> features, int margin, Job job, Func<Planes, T> measure, Action<T> combine);

    /// <summary>Values from all over the source, missing ones included, without reading all of a large one.</summary>
    float[][] Survey(IReadOnlyList<Feature> features, Job job);

    /// <summary>Complete pixels from all over the source, with their neighbours. How the files are laid out plays no part.</summary>
    NeighbourSample SampleWithNeighbours(IReadOnlyList<Feature> features, Job job);

    /// <summary>How dark and bright some bands are, pooled. It reads less than a survey.</summary>
    ValueLevels LevelsOf(IReadOnlyList<BandFeature> bands, Job job) => ValueLevels.Of(Survey(bands, job));
}
