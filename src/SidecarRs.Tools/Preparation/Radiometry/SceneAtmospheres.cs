using SidecarRs.Geo.Composites;
using SidecarRs.Geo.Images;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Preparation.Radiometry;

internal sealed record SceneAtmosphere(
    string Scene,
    double Aot,
    string AotSource,
    double WaterVapour,
    string WaterVapourSource
);

/// <summary>Finds the atmosphere of each scene of a composite, as 'correct-atmosphere' does, and keeps what it found.</summary>
internal sealed class SceneAtmospheres(AtmosphereOptions options)
{
    public List<SceneAtmosphere> Found { get; } = [];

    public SceneCorrection Find(ImageSeries scene, Job job)
    {
        var top = TopOfAtmosphere.Of(scene, ReadingOptions.NoHints, options, job);
        var bands = scene.Images[0].Bands;
        if (bands.All(band => band.Response is not null))
        {
            top = top with { Responses = _ => [.. bands.Select(band => band.Response!())] };
        }

        var correction = new AtmosphericCorrection(top, options, mask: null, job);
        var found = correction.Found;
        string name = $"{scene.AllBands.Times[0].Label} {scene.Images[0].FileName}";
        Found.Add(new(name, found.Aot, found.AotSource, found.WaterVapour, found.WaterVapourSource));
        return correction.ForReading();
    }

    public Block[] Blocks()
    {
        var table = new TableBlock([
            "Scene",
            .. Cell.Numeric("Aerosol optical thickness"),
            "",
            .. Cell.Numeric("Water vapour (g/cm²)"),
            "",
        ]);
        foreach (var found in Found)
        {
            table.AddRow(
                found.Scene,
                Cell.Number(found.Aot, "0.00"),
                found.AotSource,
                Cell.Number(found.WaterVapour, "0.00"),
                found.WaterVapourSource
            );
        }

        return Found.Count == 0 ? [] : [new Heading("The atmosphere of each scene"), table];
    }
}
