using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Detection;

namespace SidecarRs.Geo.Samples;

/// <summary>Where a target is known to be, and known not to be.</summary>
public sealed class Truth
{
    private readonly Grid grid;

    // One of these two is set: the truth is a raster, or polygons and points.
    private readonly ClassMap? raster;
    private readonly ILookup<int, (PixelRun Run, int Label)>? runsByRow;

    // Of polygons that disagree, neither counts. A point on a target counts whatever else lies in its pixel.
    private readonly bool hasPolygons;

    private readonly (long Id, (int Column, int Row) Place)[] points = [];
    private readonly Presence[] presenceOfLabel;
    private readonly Presence presenceIfUnlabelled;

    /// <param name="classField">Without one, polygons and points are all targets, and the rest is background.</param>
    /// <param name="positive">The class that counts; by default every code but 0.</param>
    public Truth(Source source, Field? classField, string? positive, Grid grid, Job job)
    {
        Source = source;
        this.grid = grid;

        Legend legend;
        if (RasterSources.IsRaster(source))
        {
            raster = ClassMap.Open(source, job);
            raster.Header.CheckAgainst(grid, job);
            legend = raster.Legend;
            presenceIfUnlabelled = Presence.Unknown;
        }
        else
        {
            var samples = new SampleSource(source, classField ?? new Field("class-field", null))
            {
                MayLackClass = positive is null,
                IsReference = true,
            };
            (legend, var onGrid, _) = LayerSamples.ReadRuns(samples, grid, job);
            var runs = onGrid.SelectMany(one => one.Runs.Select(run => (Run: run, one.Feature.Label)));
            runsByRow = runs.ToLookup(labelled => labelled.Run.Row);
            hasPolygons = onGrid.Any(one => one.Feature.HasPolygons);
            points =
                hasPolygons || classField is null
                    ? []
                    : [.. onGrid.Select(one => (one.Feature.Id, (one.Runs[0].Start, one.Runs[0].Row)))];
            presenceIfUnlabelled = classField is null ? Presence.Absent : Presence.Unknown;
        }

        bool[] isTarget = TargetClasses(legend, positive, source);
        presenceOfLabel = Array.ConvertAll(isTarget, target => target ? Presence.Present : Presence.Absent);
        if (hasPolygons && runsByRow!.Any(HasDispute))
        {
            job.Warn(
                $"Left out of '{source.Name}': the pixels that are claimed by the target and by another class too."
            );
        }
    }

    public Source Source { get; }

    public InputException OnlyOneClass(bool lacksTargets, string where = "where there are scores")
    {
        string detail = lacksTargets
            ? "it marks no target; check 'positive', the mask and the CRS."
            : "it marks no background; "
                + "give 'positive', truth with both classes, or polygons or points without a class field.";
        return Source.Fault($"'{Source.Name}' has only one class {where}: {detail}");
    }

    /// <summary>Gives the share of the area that each pixel stands for, if the truth is designed points. Otherwise it gives null.</summary>
    public Dictionary<(int Column, int Row), double>? WeightsOn(BoundFeatures features, Job job)
    {
        var ids = points.Select(point => point.Id).ToHashSet();
        var weights = ids.Count == 0 ? null : SampleWeights.Read(Source, ids, features, mapped: null, "rates", job);
        return weights is null
            ? null
            : points
                .GroupBy(point => point.Place)
                .ToDictionary(
                    pixel => pixel.Key,
                    pixel => pixel.Sum(point => weights.OfPoint.GetValueOrDefault(point.Id))
                );
    }

    /// <summary>Works on every tile's features and truth, both with a margin.</summary>
    public void ForEachTile<T>(
        BoundFeatures features,
        int margin,
        Job job,
        Func<float[][], Presence[], Window, T> compute,
        Action<T> consume
    )
    {
        Readers Open() => new(features.OpenReader(job), raster?.OpenReader(grid), features.Images.Mask?.OpenReader());

        T ComputeTile(Readers readers, Window tile)
        {
            var padded = tile.Grow(margin);
            float[][] values = readers.Features.Read(padded);
            var presence = readers.Labels is null ? FromPixels(padded) : FromRaster(readers.Labels, padded);
            byte[] inside = readers.Mask?.Read(padded) ?? [];
            for (int pixel = 0; pixel < inside.Length; pixel++)
            {
                if (inside[pixel] == 0 && presence[pixel] == Presence.Present)
                {
                    presence[pixel] = Presence.Masked;
                }
            }

            return compute(values, presence, tile);
        }

        TilePipeline.Run(features.TilingFor(outputPlanes: 2), job, Open, ComputeTile, (_, result) => consume(result));
    }

    /// <summary>For each label, whether its class is the target.</summary>
    private static bool[] TargetClasses(Legend legend, string? positive, Source source)
    {
        if (positive is not null)
        {
            int target = legend.Require(positive, "positive");
            return [.. Enumerable.Range(0, legend.Count).Select(label => label == target)];
        }

        // Classes that were given as text have no code 0 to mark the background.
        if (legend.CodesAreInvented && legend.Count > 1)
        {
            throw new InputException(
                "positive",
                $"'{source.Name}' has several classes; name the one that counts: {Phrase.Quoted(legend.Names)}."
            );
        }

        return [.. legend.Classes.Select(entry => entry.Code != 0)];
    }

    private Presence[] FromRaster(ClassMapReader reader, Window window) =>
        Array.ConvertAll(reader.Read(window), label => label < 0 ? presenceIfUnlabelled : presenceOfLabel[label]);

    private Presence[] FromPixels(Window window)
    {
        var presence = new Presence[window.Pixels];
        Array.Fill(presence, presenceIfUnlabelled);
        for (int row = window.Y; row < window.Bottom; row++)
        {
            bool[] isTarget = new bool[window.Width];
            bool[] isBackground = new bool[window.Width];
            foreach (var (run, label) in runsByRow![row])
            {
                int start = Math.Clamp(run.Start - window.X, 0, window.Width);
                int end = Math.Clamp(run.End - window.X, 0, window.Width);
                bool[] claimed = presenceOfLabel[label] == Presence.Present ? isTarget : isBackground;
                claimed.AsSpan(start..end).Fill(true);
            }

            for (int column = 0; column < window.Width; column++)
            {
                ref var own = ref presence[window.IndexOf(window.X + column, row)];
                own = (isTarget[column], isBackground[column]) switch
                {
                    (true, true) when hasPolygons => Presence.Unknown,
                    (true, _) => Presence.Present,
                    (_, true) => Presence.Absent,
                    _ => own,
                };
            }
        }

        return presence;
    }

    /// <summary>Whether a run of the target and one of the background overlap.</summary>
    private bool HasDispute(IEnumerable<(PixelRun Run, int Label)> row)
    {
        int targetEnd = 0;
        int backgroundEnd = 0;
        foreach (var (run, label) in row.OrderBy(labelled => labelled.Run.Start))
        {
            bool isTarget = presenceOfLabel[label] == Presence.Present;
            if (run.Start < (isTarget ? backgroundEnd : targetEnd))
            {
                return true;
            }

            ref int end = ref isTarget ? ref targetEnd : ref backgroundEnd;
            end = Math.Max(end, run.End);
        }

        return false;
    }

    private sealed record Readers(FeatureReader Features, ClassMapReader? Labels, MaskReader? Mask) : IDisposable
    {
        public void Dispose()
        {
            Features.Dispose();
            Labels?.Dispose();
            Mask?.Dispose();
        }
    }
}
