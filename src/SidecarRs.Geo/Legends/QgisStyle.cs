using System.Xml.Linq;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Legends;

/// <summary>
/// The .qml file beside a raster or a map's polygons. The plugin applies it, and QGIS finds it when the file is opened by hand.
/// </summary>
public static class QgisStyle
{
    // Viridis, which reads the same in grey and to colour-blind eyes.
    private static readonly int[] Ramp = [0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725];

    private static readonly string[] ChannelNames = ["red", "green", "blue"];

    public static IEnumerable<Colour> RampColours => Ramp.Select(Colour.FromRgb);

    /// <summary>Fills polygons by their field "code".</summary>
    /// <param name="byName">The polygons are samples, which have a field "class" and no codes.</param>
    public static void WritePolygons(Destination layer, Legend legend, bool byName = false)
    {
        static XElement Property(string key, string value) =>
            new("prop", new XAttribute("k", key), new XAttribute("v", value));

        var (categories, symbols) = (new XElement("categories"), new XElement("symbols"));
        foreach (var (label, (code, name, colour)) in legend.InOrder)
        {
            XAttribute[] category =
            [
                new("value", byName ? name : code),
                new("symbol", label),
                new("label", Phrase.Printable(name)),
                new("render", true),
            ];
            categories.Add(new XElement("category", category));
            var fill = new XElement(
                "layer",
                new XAttribute("class", "SimpleFill"),
                Property("color", $"{colour.Red},{colour.Green},{colour.Blue},255"),
                Property("outline_style", byName ? "solid" : "no")
            );
            symbols.Add(new XElement("symbol", new XAttribute("type", "fill"), new XAttribute("name", label), fill));
        }

        // The usual name belongs to a raster with the same stem, if there is one.
        string[] rasters = [".tif", ".tiff"];
        bool isTaken = byName || rasters.Any(extension => File.Exists(Path.ChangeExtension(layer.Path, extension)));
        string path = isTaken ? $"{layer.StagedPath}.qml" : Path.ChangeExtension(layer.StagedPath, "qml");
        XAttribute[] kind = [new("type", "categorizedSymbol"), new("attr", byName ? "class" : "code")];
        Save(layer with { StagedPath = path }, new XElement("renderer-v2", kind, categories, symbols));
    }

    public static void WriteClasses(Destination raster, Legend legend)
    {
        var palette = new XElement("colorPalette");
        foreach (var (_, (code, name, colour)) in legend.InOrder)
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

    /// <summary>Gives each year its colour in a band of decimal years.</summary>
    public static void WriteYears(Destination raster, int first, int last)
    {
        // QGIS gives a value the colour of the first entry that is not below it.
        const double LastDay = 0.999;

        var shader = new XElement("colorrampshader", new XAttribute("colorRampType", "DISCRETE"));
        for (int year = first; year <= last; year++)
        {
            shader.Add(Entry("item", year + LastDay, OfYear(year, first, last), $"{year}"));
        }

        Write(
            raster,
            "singlebandpseudocolor",
            new XAttribute("classificationMin", first),
            new XAttribute("classificationMax", last + 1),
            new XElement("rastershader", shader)
        );
    }

    public static Colour OfYear(int year, int first, int last) => OnRamp((year - first) / Math.Max(1.0, last - first));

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
        Save(
            raster with
            {
                StagedPath = Path.ChangeExtension(raster.StagedPath, "qml"),
            },
            new XElement("pipe", renderer)
        );
    }

    private static void Save(Destination file, XElement content)
    {
        var style = new XElement(
            "qgis",
            new XAttribute("version", "3.22.0"),
            new XAttribute("styleCategories", "Symbology"),
            content
        );
        file.Write(style.Save);
    }
}
