using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Composites;

/// <summary>The scenes of one day, without their clouds and with the same numbers for the same bands.</summary>
/// <param name="Scenes">Where they overlap, the first says whether a pixel is clear, since they are one observation.</param>
internal sealed record ClearDay(DateTime Date, InputImage[] Scenes)
{
    // A pass over the Pacific goes on through midnight at Greenwich.
    private static readonly TimeSpan OneDay = TimeSpan.FromHours(6);

    /// <summary>These are the places of the scenes on the composite's grid.</summary>
    public Window[] Places { get; private init; } = [];

    public ClearDay PlacedOn(Grid grid) =>
        this with
        {
            Places = Array.ConvertAll(Scenes, scene => MosaicReader.PlaceOf(scene, grid)),
        };

    /// <summary>Keeps the scenes that reach into a window, which may be none.</summary>
    public ClearDay Within(Window window)
    {
        int[] reaching =
        [
            .. Enumerable.Range(0, Scenes.Length).Where(scene => !Places[scene].Intersect(window).IsEmpty),
        ];
        return this with { Scenes = Scenes.Gather(reaching), Places = Places.Gather(reaching) };
    }

    public static Scene[][] Group(IEnumerable<Scene> scenes, Func<Scene, DateTime> dateOf)
    {
        DateTime OwnDate(Scene scene) =>
            scene.Tile.Date is { } own && own.Date == dateOf(scene).Date ? own : dateOf(scene);

        var days = new List<List<Scene>>();
        foreach (var scene in scenes.OrderBy(OwnDate).ThenBy(scene => scene.Tile.FileName, StringComparer.Ordinal))
        {
            if (days.Count == 0 || OwnDate(scene) - OwnDate(days[^1][0]) > OneDay)
            {
                days.Add([]);
            }

            days[^1].Add(scene);
        }

        return [.. days.Select(day => day.ToArray())];
    }
}
