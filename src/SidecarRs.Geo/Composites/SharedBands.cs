using SidecarRs.Geo.Images;
using SidecarRs.Geo.Inputs;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Composites;

/// <summary>Finds the bands that mean the same in all scenes. Landsat's sensors number their bands differently, so those go by their colours.</summary>
internal sealed class SharedBands
{
    private readonly bool mixesSensors;
    private readonly string[] keys;

    // A file that names no sensor joins the products whose bands have the very same names.
    private readonly Dictionary<string, string> knownNames = [];

    /// <param name="days">Each day has its scenes, which may hold different bands.</param>
    /// <param name="wanted">These are names such as B4 or red. If there are none, all bands are meant.</param>
    public SharedBands(Scene[][] days, IReadOnlyList<string> wanted, Job job)
    {
        Scene[] scenes = [.. days.SelectMany(day => day)];
        mixesSensors =
            scenes
                .SelectMany(scene => scene.Bands.Select(band => SensorOf(scene, band)))
                .OfType<Sensor>()
                .Distinct()
                .Count() > 1;
        foreach (var (scene, band) in scenes.SelectMany(scene => scene.Bands, (scene, band) => (scene, band)))
        {
            if (KnownBand(scene, band) is { } known)
            {
                knownNames.TryAdd(band.Variable, known.Name);
            }
        }

        var measured = days.Select(day =>
                day.SelectMany(scene =>
                        scene
                            .Bands.Where(band => !QualityBands.IsQuality(band.Variable))
                            .Select(band => (Scene: scene, Band: band, Key: KeyOf(scene, band)))
                    )
                    .ToArray()
            )
            .ToArray();
        var all = measured.SelectMany(bands => bands).DistinctBy(band => band.Key).ToArray();
        var shared = Array.FindAll(all, band => measured.All(ofDay => ofDay.Any(other => other.Key == band.Key)));
        string[] namesOfAll = Array.ConvertAll(all, band => NameOf(band.Scene, band.Band));
        if (shared.Length == 0)
        {
            throw scenes[0]
                .Tile.Source.Fault(
                    $"the scenes have no band in common, among {Phrase.Quoted(namesOfAll)}; give scenes with the same bands."
                );
        }

        if (wanted.Count == 0 && shared.Length < all.Length)
        {
            job.Warn(
                $"Left out, since some scenes lack them: {Phrase.Quoted(all.Except(shared).Select(band => NameOf(band.Scene, band.Band)))}."
            );
        }

        int Find(string name) =>
            Array.FindIndex(shared, band =>
                ProductBand.IsCalled(NameOf(band.Scene, band.Band), name)
                || ProductBand.IsCalled(KnownBand(band.Scene, band.Band)?.Title ?? "", name)
            )
                is >= 0
                    and var found
                ? found
                : throw new InputException(
                    "bands",
                    $"not all scenes have a band '{name}'; choose from {Phrase.Quoted(shared.Select(band => NameOf(band.Scene, band.Band)))}."
                );

        var chosen = wanted.Count == 0 ? shared : shared.Gather([.. wanted.Select(Find).Distinct()]);
        keys = Array.ConvertAll(chosen, band => band.Key);
        Described = Array.ConvertAll(chosen, band => new OutputBand(
            NameOf(band.Scene, band.Band),
            band.Band.Wavelength
        ));
        if (mixesSensors)
        {
            job.Assume(
                $"The scenes are of several sensors, whose bands were matched by their colours: {Phrase.List(Described.Select(band => band.Name))}."
            );
        }
    }

    public OutputBand[] Described { get; }

    /// <summary>Gives the number that a scene's band has among these, or 0 if it is none of them.</summary>
    public int NumberOf(Scene scene, BandFeature band) => Array.IndexOf(keys, KeyOf(scene, band)) + 1;

    /// <summary>Gives the scene with only these bands, numbered from 1 in their order.</summary>
    public InputImage Of(Scene scene)
    {
        var numbered = scene.Bands.Select(band => (Old: band.Band.Number, New: NumberOf(scene, band)));
        return scene.Tile.Renumbered(numbered.Where(band => band.New > 0).DistinctBy(band => band.New).ToDictionary());
    }

    // One stack may hold scenes of several satellites.
    private static Sensor? SensorOf(Scene scene, BandFeature band) =>
        KnownSensors.OfFile(scene.FactsOf(band).Name) ?? scene.Tile.Sensor;

    private static SensorBand? KnownBand(Scene scene, BandFeature band) =>
        SensorOf(scene, band) is { } sensor ? SensorMatcher.ByName(sensor, [band.Variable])[0] : null;

    private string NameOf(Scene scene, BandFeature band) =>
        mixesSensors && KnownBand(scene, band) is { Title.Length: > 0 } known ? known.Title : band.Variable;

    private string KeyOf(Scene scene, BandFeature band) =>
        (
            mixesSensors ? NameOf(scene, band) : knownNames.GetValueOrDefault(band.Variable, band.Variable)
        ).ToUpperInvariant();
}
