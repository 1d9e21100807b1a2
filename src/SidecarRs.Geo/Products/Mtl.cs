using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Xml;
using System.Xml.Linq;
using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Products;

/// <summary>
/// A Landsat metadata file as text, XML or JSON. A key can stand in several groups, with different values.
/// </summary>
internal sealed class Mtl
{
    private const int MostBytes = 1 << 20;

    private readonly ILookup<string, Entry> entriesByKey;

    public Mtl(Source source)
    {
        Source = source;
        using var reader = new StreamReader(new MemoryStream(source.ReadStart(MostBytes)), Encoding.UTF8);
        string text = reader.ReadToEnd().Trim('\0', ' ', '\r', '\n');
        try
        {
            entriesByKey = Parse(text).ToLookup(entry => entry.Key);
        }
        catch (Exception failure) when (failure is XmlException or JsonException or InvalidOperationException)
        {
            throw source.Fault($"'{source.Name}' is cut short or garbled; download it again.");
        }

        if (!entriesByKey.Contains("SPACECRAFT_ID"))
        {
            throw source.Fault(
                $"'{source.Name}' has no SPACECRAFT_ID, so it is no Landsat metadata file; "
                    + "choose an image, a product's archive, its *_MTL.txt or MTD_MSIL*.xml, or a STAC item."
            );
        }
    }

    public Source Source { get; }

    /// <param name="group">A part of the group's name; by default the first value in the file is taken.</param>
    public string? Find(string key, string group = "") =>
        entriesByKey[key].FirstOrDefault(entry => entry.Group.Contains(group, StringComparison.Ordinal))?.Value;

    public string Text(string key, string group = "") =>
        Find(key, group)
        ?? throw Source.Fault(
            $"'{Source.Name}' has no {key}; download the complete file again, from Collection 2 if you can."
        );

    public double Number(string key, string group = "")
    {
        if (!double.TryParse(Text(key, group), NumberStyles.Float, null, out double value) || !double.IsFinite(value))
        {
            throw Source.Fault($"{key} in '{Source.Name}' is not a number; download the file again.");
        }

        return value;
    }

    private static IEnumerable<Entry> Parse(string text) =>
        text switch
        {
            ['<', ..] => FromXml(text),
            ['{', ..] => FromJson(group: "", JsonElement.Parse(text)),
            _ => FromText(text),
        };

    /// <summary>Lines of KEY = "value", among which GROUP = NAME begins a group.</summary>
    private static IEnumerable<Entry> FromText(string text)
    {
        string group = "";
        foreach (string line in text.Split('\n'))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, var value])
            {
                continue;
            }

            if (key == "GROUP")
            {
                group = value;
            }

            yield return new Entry(group, key, value.Trim('"'));
        }
    }

    private static IEnumerable<Entry> FromXml(string text)
    {
        var document = XDocument.Load(XmlReader.Create(new StringReader(text)));
        var leaves = document.Descendants().Where(element => !element.HasElements);
        return leaves.Select(leaf => new Entry(leaf.Parent?.Name.LocalName ?? "", leaf.Name.LocalName, leaf.Value));
    }

    private static List<Entry> FromJson(string group, JsonElement element)
    {
        var entries = new List<Entry>();
        foreach (var property in element.EnumerateObject())
        {
            if (property.Value.ValueKind == JsonValueKind.Object)
            {
                entries.AddRange(FromJson(property.Name, property.Value));
            }
            else
            {
                entries.Add(new Entry(group, property.Name, property.Value.ToString()));
            }
        }

        return entries;
    }

    private sealed record Entry(string Group, string Key, string Value);
}
