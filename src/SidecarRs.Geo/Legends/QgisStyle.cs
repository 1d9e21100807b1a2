using System.Xml.Linq;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Legends;

/// <summary>
/// The .qml file beside a raster. The plugin applies it, and QGIS finds it when the file is opened by hand.
/// </summary>
internal static class QgisStyle
{
    // Viridis, which reads the same in grey and to colour-blind eyes.
    private static readonly int[] Ramp = [0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725];

    private static readonly string[] ChannelNames = ["red", "green", "blue"];

    public static void WriteClasses(Destination raster, Legend legend)
    {
        var palette = new XElement("colorPalette");
        foreach (var (code, name, colour) in legend.Classes)
        {
            palette.Add(Entry("paletteEntry", code, colour, Phrase.Printable(name)));
        }

        Write(raster, "paletted", palette);
    }

    /// <param name="share">This runs from 0 to 1.</param>
    public static Colour OnRamp(double share)
    {
        double position = Math.Clamp(share, 0, 1) * (Ramp.Length - 1);
        var below = Colour.FromRgb(Ramp[(int)position]);
        var above = Colour.FromRgb(Ramp[(int)Math.Ceiling(position)]);
        byte Mix(byte from, byte to) => (byte)Math.Round(double.Lerp(from, to, position % 1));
        return new Colour(Mix(below.Red, above.Red), Mix(below.Green, above.Green), Mix(below.Blue, above.Blue));
    }

    /// <summary>Shades the first band between two values.</summary>
    public static void WriteRamp(Destination raster, double low, double high)
    {
        var shader = new XElement(
            "colorrampshader",
            new XAttribute("colorRampType", "INTERPOLATED"),
            new XAttribute("minimumValue", low),
            new XAttribute("maximumValue", high)
        );
        foreach (var (stop, rgb) in Ramp.Index())
        {
            double value = low + ((high - low) * stop / (Ramp.Length - 1));
            shader.Add(Entry("item", value, Colour.FromRgb(rgb), $"{value:G3}"));
        }

        Write(
            raster,
            "singlebandpseudocolor",
            new XAttribute("classificationMin", low),
            new XAttribute("classificationMax", high),
            new XElement("rastershader", shader)
        );
    }

    /// <summary>Colours that change from one id to the next, as far as a ramp of so many stops allows.</summary>
    public static void WriteIds(Destination raster, int count)
    {
        const int MostStops = 4000;

        var shader = new XElement("colorrampshader", new XAttribute("colorRampType", "DISCRETE"));
        var random = new SeededRandom(seed: 0);
        int stops = Math.Min(count, MostStops);
        for (long stop = 1; stop <= stops; stop++)
        {
            shader.Add(Entry("item", stop * count / stops, Colour.FromRgb(random.Next(1 << 24) | 0x303030), label: ""));
        }

        Write(raster, "singlebandpseudocolor", new XElement("rastershader", shader));
    }

    /// <summary>Shows three bands as a colour composite, each stretched between two values.</summary>
    /// <param name="channels">Red, green and blue.</param>
    public static void WriteColours(Destination raster, (int Band, double Low, double High)[] channels)
    {
        var content = new List<XObject>();
        foreach (var (name, channel) in ChannelNames.Zip(channels))
        {
            var stretch = new XElement(
                $"{name}ContrastEnhancement",
                new XElement("minValue", channel.Low),
                new XElement("maxValue", channel.High),
                new XElement("algorithm", "StretchToMinimumMaximum")
            );
            content.Add(new XAttribute($"{name}Band", channel.Band));
            content.Add(stretch);
        }

        Write(raster, "multibandcolor", content);
    }

    private static XElement Entry(string element, double value, Colour colour, string label) =>
        new(
            element,
            new XAttribute("value", value),
            new XAttribute("color", colour.ToString()),
            new XAttribute("alpha", 255),
            new XAttribute("label", label)
        );

    private static void Write(Destination raster, string rendererType, params object[] content)
    {
        var renderer = new XElement(
            "rasterrenderer",
            new XAttribute("type", rendererType),
            new XAttribute("band", 1),
            new XAttribute("opacity", 1),
            new XAttribute("alphaBand", -1),
            content
        );
        var style = new XElement(
            "qgis",
            new XAttribute("version", "3.22.0"),
            new XAttribute("styleCategories", "Symbology"),
            new XElement("pipe", renderer)
        );
        var styleFile = raster with { StagedPath = Path.ChangeExtension(raster.StagedPath, "qml") };
        styleFile.Write(style.Save);
    }
}
