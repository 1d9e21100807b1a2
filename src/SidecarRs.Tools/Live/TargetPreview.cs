using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Tools.Live;

/// <summary>A detector's scores in a view. The background is the image's survey, where "detect" takes every pixel.</summary>
internal sealed class TargetPreview(LiveImage image, Job opening)
{
    // Every detector is scaled to give the target itself this.
    private const double ScoreOfTheTarget = 1;

    private readonly Background background = Background.Of(
        Scatter.Of(image.Survey.Values, weights: null, opening.Cancellation)
    );

    public (LivePicture Picture, double Low, double High) Draw(
        Viewport viewport,
        Target target,
        FeatureSet bands,
        DetectorKind kind,
        Job job
    )
    {
        var detector = new Detectors(kind, bands.Features, BackgroundIn(bands, job)).For(target);
        var scores = image.Bands with { Features = [detector] };
        var range = (Low: new Quantiles(image.Survey.Compute(scores, job)[0])[0.5], High: ScoreOfTheTarget);

        var bound = image.Bind(scores, viewport, job);
        var tiles = viewport.Tiles;
        byte[][] levels = new byte[tiles.Length][];
        TilePipeline.Run(
            tiles.Length,
            job,
            () => bound.OpenReader(job),
            (reader, index) => Array.ConvertAll(reader.Read(tiles[index])[0], score => LivePicture.Level(score, range)),
            (index, ofTile) => levels[index] = ofTile
        );
        return (viewport.Assemble(levels, channels: 1), range.Low, range.High);
    }

    public Target TargetAt((int Column, int Row)[] pixels, Job job)
    {
        float[][] spectra = image.Images.BindOwn(image.Bands).At(pixels, job);
        if (FeatureColumns.CompleteRows(spectra).Length < pixels.Length)
        {
            throw new InputException("points", "the image has no data at one of them; choose another.");
        }

        return new Target("the target", Array.ConvertAll(spectra, band => (double)band.Average()));
    }

    /// <summary>A library may not reach all bands.</summary>
    private Background BackgroundIn(FeatureSet bands, Job job) =>
        bands.Count == image.Bands.Count
            ? background
            : Background.Of(Scatter.Of(image.Survey.Compute(bands, job), weights: null, job.Cancellation));
}
