using SidecarRs.Geo.Images;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Atmosphere;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Composites;

/// <summary>Finds the atmosphere of a scene of Level 1, which is given with its clouds hidden.</summary>
public delegate SceneCorrection AtmosphereFinder(ImageSeries scene, Job job);

/// <summary>Says how a scene is read without its atmosphere.</summary>
/// <param name="ToTop">For each band, this turns the values into reflectance at the top of the atmosphere.</param>
/// <param name="Bands">A band that does not see the ground has none.</param>
public sealed record SceneCorrection(Scaling[] ToTop, BandCorrection?[] Bands, InputImage? Heights, Swath? Swath)
{
    /// <summary>Thermal bands have no reflectance, and the cirrus band never sees the ground.</summary>
    internal static Scene WithBandsOfGround(Scene scene)
    {
        static bool SeesGround(BandFeature band) =>
            !(band.Wavelength >= Sensor.ThermalFrom) && !band.Variable.EndsWith("cirrus", StringComparison.Ordinal);

        return scene with
        {
            Bands = Array.FindAll(scene.Bands, band => SeesGround(band) && !QualityBands.IsQuality(band.Variable)),
        };
    }

    /// <summary>Gives the scene as reflectance of the surface.</summary>
    internal static Scene Apply(Scene scene, AtmosphereFinder find, Job job)
    {
        var tile = scene.Tile;
        if (tile.Acquisition.Quantity == Quantity.SurfaceReflectance)
        {
            return scene;
        }

        if (tile.Acquisition.Quantity == Quantity.Unknown)
        {
            throw tile.Source.Fault(
                $"'{tile.FileName}' does not say what its values are; give the product with its metadata, or correct each scene first."
            );
        }

        var alone = Alone(scene, job);
        var surface = tile with { Acquisition = tile.Acquisition with { Quantity = Quantity.SurfaceReflectance } };
        float[][] surveyed = alone.Survey([alone.AllBands.Features[alone.AllBands.Count / 2]], job.Silent());
        if (surveyed[0].All(float.IsNaN))
        {
            // All of it is cloud, so there is nothing to correct.
            return scene with { Tile = surface };
        }

        try
        {
            return find(alone, job.Saying($"In '{tile.FileName}': ")).ApplyTo(scene with { Tile = surface });
        }
        catch (InputException fault)
        {
            throw fault.Within($"the scene '{tile.FileName}'");
        }
    }

    /// <summary>Gives a scene as an image of its own, without its clouds.</summary>
    internal static ImageSeries Alone(Scene scene, Job job)
    {
        var clouds = scene.FactsOf(scene.Bands[0]).Clouds is { } own
            ? new CloudMask(own.Image, own.Number, own.Rule) { Margin = own.Margin }
            : null;
        var numbers = scene.Bands.Index().ToDictionary(band => band.Item.Band.Number, band => band.Index + 1);
        var image = (scene.Tile with { ZeroFillBands = [.. scene.Tile.ZeroFillBands.Where(numbers.ContainsKey)] })
            .Renumbered(numbers)
            .WithBands(band => band with { Clouds = clouds });
        return ImageSeries.Of([image], ImageReading.AsTagged, job.Silent());
    }

    private Scene ApplyTo(Scene scene)
    {
        InputBand Corrected(InputBand band) =>
            Array.FindIndex(scene.Bands, own => own.Band.Number == band.Number) is >= 0 and var index
                ? band with
                {
                    Scaling = new(band.ToValues.Times(ToTop[index].Scale), Basis.Stated),
                    Atmosphere = Bands[index],
                }
                : band;

        var seeingGround = scene.Bands.Where((_, index) => Bands[index] is not null);
        return new Scene(scene.Tile.WithBands(Corrected) with { Heights = Heights, Swath = Swath }, [.. seeingGround]);
    }
}
