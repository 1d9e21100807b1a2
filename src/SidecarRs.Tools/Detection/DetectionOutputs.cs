using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Detection;

namespace SidecarRs.Tools.Detection;

/// <param name="Column">This is counted from 0, as the row is.</param>
internal sealed record Detection(int Rank, string Target, double Score, double X, double Y, int Column, int Row);

/// <summary>A map of scores, and its peaks as places to visit.</summary>
internal sealed record DetectionOutputs
{
    [Parameter(
        "Threshold",
        "Only peaks with at least this score become detections. By default the highest do, whatever their score."
    )]
    public double? Threshold { get; init; }

    [Parameter("Most detections", "For each target.", Advanced = true, Minimum = 1, Maximum = 1_000_000)]
    public int MaxDetections { get; init; } = 100;

    [Parameter("Scores", "A band per target; higher is more alike.", Kind = Kind.RasterOutput, Suggested = true)]
    public Destination? Output { get; init; }

    [Parameter("Detections", "A point on each peak of the scores, ranked from the highest.", Kind = Kind.VectorOutput)]
    public Destination? Detections { get; init; }

    /// <returns>The detections. There are none unless they were asked for.</returns>
    public Detection[] Write(BoundFeatures scores, double? threshold, Job job)
    {
        var raster = Output ?? Detections?.Scratch("scores.tif");
        if (raster is null)
        {
            return [];
        }

        var plan = job.Plan();
        var scoring = plan.Add(4, "Scoring");
        var findingPeaks = plan.Add(Detections is null ? 0 : 1, "Finding peaks");

        // Targets are rare, so the colours are spent on the highest scores.
        string[] targets = scores.Features.Names;
        OutputBand[] bands = [.. targets.Select(name => new OutputBand(name))];
        FeatureRaster.Write(scores, raster, scoring.Begin(), bands, stretch: values => (values[0.5], values[0.999]));
        if (Detections is null)
        {
            return [];
        }

        var written = ImageSeries.OpenAsTagged(raster.AsSource(), job);
        var peaks = FindPeaks(written, Threshold ?? threshold, findingPeaks.Begin());
        Detection[] found = [.. targets.SelectMany((target, band) => Ranked(target, peaks[band], written.Grid))];
        var points = found.Select(one => new NewFeature(
            [(one.X, one.Y)],
            [one.Rank, one.Target, one.Score, one.X, one.Y]
        ));
        GeoPackageWriter.Write(Detections, scores.Images.Grid.Crs, ["rank", "target", "score", "x", "y"], points);
        return found;
    }

    private static IEnumerable<Detection> Ranked(string target, Peaks peaks, Grid grid)
    {
        foreach (var (index, peak) in peaks.HighestFirst.Index())
        {
            var (x, y) = grid.Centre(peak.Column, peak.Row);
            yield return new Detection(index + 1, target, peak.Score, x, y, peak.Column, peak.Row);
        }
    }

    /// <returns>The peaks of each band.</returns>
    private Peaks[] FindPeaks(ImageSeries written, double? threshold, Job job)
    {
        var scores = written.BindOwn(written.AllBands);
        Peaks[] kept = [.. scores.Features.Features.Select(_ => new Peaks(MaxDetections))];

        List<Peak>[] Find(FeatureReader reader, Window tile)
        {
            float[][] bands = reader.Read(tile.Grow(1));
            return Array.ConvertAll(bands, band =>
                Peaks.Find(band, tile.X, tile.Y, tile.Width, threshold ?? double.NegativeInfinity)
            );
        }

        void Keep(Window tile, List<Peak>[] found)
        {
            for (int band = 0; band < found.Length; band++)
            {
                found[band].ForEach(kept[band].Offer);
            }
        }

        TilePipeline.Run(scores.TilingFor(0), job, () => scores.OpenReader(job), Find, Keep);
        if (threshold is not null && kept.Any(peaks => peaks.Offered > MaxDetections))
        {
            job.Warn(
                $"{kept.Sum(peaks => peaks.Offered):N0} peaks reach the threshold of {threshold:G4}, and only the highest {MaxDetections:N0} of a target were kept; raise 'max-detections' for more."
            );
        }

        return kept;
    }
}
