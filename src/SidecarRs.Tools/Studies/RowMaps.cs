using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Studies;

/// <summary>A row's map.</summary>
/// <param name="IsOverview">It has only as many pixels as a picture needs, and no mask.</param>
internal sealed record RowMap(AssessedMethod Row, WrittenMap Written, bool IsOverview)
{
    public static RowMap Make(AssessedMethod row, Destination output, bool isOnlyShown, Job job)
    {
        var trained = row.Model ?? row.Method.TrainUntested(job.Silent());
        var images = row.Method.Data.Images!;
        var features = trained.Model.Features;

        // A texture needs its true neighbours.
        int step = Lattice.StepsToCover(Math.Max(images.Grid.Width, images.Grid.Height), MapPicture.LongestSide);
        bool isOverview = isOnlyShown && step > 1 && features.Halo == 0;
        var bound = (isOverview ? images.Overview(step) : images).BindOwn(features);
        return new RowMap(row, new TrainedMap(output).Make(trained, bound, job), isOverview);
    }

    /// <summary>Gives small pictures that stand side by side.</summary>
    public static IEnumerable<Block> Pictures(IEnumerable<(RowMap Map, string Name)> maps, Job job)
    {
        foreach (var (map, name) in maps)
        {
            string caption = $"{name}: {Format.Percent(map.Row.Assessment.Matrix.OverallAccuracy)}";
            yield return new Picture(
                MapPicture.Of(map.Written.Map, job.Silent()),
                map.Written.Map.Grid,
                caption,
                Picture.Small
            );
        }
    }

    public Legend Legend => Written.Map.Legend;
}
