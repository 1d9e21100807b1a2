using SidecarRs.Methods.Features;

namespace SidecarRs.Methods.Textures;

/// <summary>
/// A measure of the window around each pixel. If a window is cut short and cannot be moved, the missing pixels and those beyond
/// the image stay out of it. The value is missing where the pixel itself is, or no pair is left.
/// </summary>
public sealed record TextureFeature(
    string Name,
    IReadOnlyList<Feature> Inputs,
    TextureMeasure Measure,
    TextureSettings Settings
) : Feature(Name, Inputs)
{
    public override int Halo => base.Halo + (Settings.Size / 2);

    internal override int WindowShift => base.WindowShift + (Settings.MovesCutWindows ? Settings.Size / 2 : 0);

    internal override string Recipe =>
        $"{Measure} {Settings.Size} {Settings.Distance} {Settings.Direction} {Settings.Levels} {Settings.Low} {Settings.High}"
        + (Settings.MovesCutWindows ? " moved" : "");

    internal override float[] Compute(float[][] inputs, FeatureEvaluator tile)
    {
        float[] values = inputs[0];
        float[] texture = Measure switch
        {
            TextureMeasure.Gabor => WindowFilters.Gabor(
                values,
                tile.Width,
                Settings,
                tile.NewPlane(),
                tile.Cancellation
            ),
            TextureMeasure.Variogram => WindowFilters.Variogram(
                values,
                tile.Width,
                Settings.Size,
                Settings.Offsets,
                tile.NewPlane(),
                tile.Cancellation
            ),
            TextureMeasure.Wavelet => ScaleTextures.Wavelet(
                values,
                tile.Width,
                Settings,
                tile.NewPlane(),
                tile.Cancellation
            ),
            TextureMeasure.Fractal => ScaleTextures.FractalDimension(
                values,
                tile.Width,
                Settings,
                tile.NewPlane(),
                tile.Cancellation
            ),

            // One pass yields all eight measures, so the features of one band and window share it.
            _ => tile.Shared((values, Settings), () => CooccurrenceMeasures(values, tile))[(int)Measure],
        };
        if (Settings.MovesCutWindows)
        {
            var moves = tile.Shared((values, Settings.Size), () =>
                WholeWindows.Moves(values, tile.Width, Settings.Size / 2)
            );
            foreach (var (pixel, centre) in moves)
            {
                texture[pixel] = texture[centre];
            }
        }

        return texture;
    }

    private float[][] CooccurrenceMeasures(float[] values, FeatureEvaluator tile)
    {
        float[][] planes = [.. Enumerable.Range(0, Glcm.Measures).Select(_ => tile.NewPlane())];
        new Glcm(Settings).Measure(values, tile.Width, planes, tile.Cancellation);
        return planes;
    }
}
