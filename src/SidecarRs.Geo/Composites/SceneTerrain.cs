using SidecarRs.Geo.Images;
using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Radiometry;

namespace SidecarRs.Geo.Composites;

/// <summary>Takes the shading of slopes out of a composite's scenes, each under its own sun, by the C-correction.</summary>
public sealed class SceneTerrain
{
    // The fit of a scene reads about so many values.
    private const int FittedValues = 1_000_000;

    private const double NotableShare = 0.01;

    private readonly ImageSeries slopes;

    /// <param name="scratch">The slopes are written here.</param>
    public SceneTerrain(Source dem, Destination scratch, Job job)
    {
        Dem = dem;
        Illumination.WriteSlopes(dem, scratch, job);
        slopes = ImageSeries.OpenAsTagged(scratch.AsSource() with { Parameter = dem.Parameter }, job.Silent());
    }

    public int CorrectedScenes { get; private set; }

    internal Source Dem { get; }

    internal Scene Apply(Scene scene, Job job)
    {
        var tile = scene.Tile;
        if (tile.Acquisition.Sun is not { } sun)
        {
            job.Suspect(
                $"'{tile.FileName}' does not record the sun's position, so its slopes were not corrected; give the product with its metadata."
            );
            return scene;
        }

        var alone = SceneCorrection.Alone(scene, job);
        var (joined, added) = alone.Append(slopes, job.Silent());
        var fitted = joined.AllBands with { Features = [.. alone.AllBands.Features, .. added.Features] };
        float[][] sample = joined.BindOwn(fitted).Thinned(FittedValues / fitted.Count, job);
        float[] light = sun.Illuminate(sample[^2], sample[^1]);
        WarnOfMissingHeights(sample[0], light, tile, job);
        TerrainCorrection.WarnOfShade(light, tile.FileName, job);

        var corrections = new Dictionary<int, TerrainCorrection?>();
        foreach (var (band, values) in scene.Bands.Zip(sample))
        {
            bool isSunlit = !(band.Wavelength >= Sensor.ThermalFrom) && !QualityBands.IsQuality(band.Variable);
            corrections[band.Band.Number] = isSunlit ? TerrainCorrection.FitC(values, light, sun.CosineOfZenith) : null;
        }

        if (corrections.Values.Any(correction => correction is not null))
        {
            CorrectedScenes++;
        }
        else if (sample[0].Any(float.IsFinite))
        {
            job.Warn(
                $"No band of '{tile.FileName}' is brighter on sunny slopes, so it was left as it is; check that '{Dem.Name}' holds heights."
            );
        }

        var corrected = tile.WithBands(band => band with { Terrain = corrections.GetValueOrDefault(band.Number) });
        return scene with { Tile = corrected with { Slopes = slopes.Images[0] } };
    }

    private void WarnOfMissingHeights(float[] values, float[] light, InputImage tile, Job job)
    {
        float[] onGround = [.. light.Where((_, pixel) => float.IsFinite(values[pixel]))];
        double missing = onGround.Count(float.IsNaN) / (double)onGround.Length;
        if (missing > NotableShare)
        {
            job.Warn(
                $"'{Dem.Name}' has no heights for {missing:0%} of '{tile.FileName}', so the slopes were not corrected there."
            );
        }
    }
}
