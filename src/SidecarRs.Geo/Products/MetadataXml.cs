using System.Xml;
using System.Xml.Linq;
using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Products;

/// <summary>A product's metadata file in XML. Elements are found by their local names, at any depth.</summary>
internal sealed class MetadataXml(Source source)
{
    private const int MostBytes = 32 << 20;

    private readonly XDocument document = Load(source);

    public IEnumerable<XElement> All(string name) =>
        document.Descendants().Where(element => element.Name.LocalName == name);

    /// <summary>Gives the text of the first element of that name within another, or null if there is none.</summary>
    public static string? TextIn(XElement? parent, string name) =>
        parent?.Descendants().FirstOrDefault(element => element.Name.LocalName == name)?.Value.Trim();

    /// <summary>Gives such an element's number. It is null too for a text that is no number.</summary>
    public static double? NumberIn(XElement? parent, string name) =>
        double.TryParse(TextIn(parent, name), out double value) && double.IsFinite(value) ? value : null;

    /// <summary>Gives an element's list of numbers, with NaN for a word that is none.</summary>
    public static IEnumerable<double> NumbersOf(XElement element) =>
        element
            .Value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            .Select(word => double.TryParse(word, out double number) ? number : double.NaN);

    /// <summary>Gives the numbers of a table within an element, row by row.</summary>
    public static IEnumerable<double> NumbersIn(XElement parent, string table, string row) =>
        parent.Elements(table).Descendants(row).SelectMany(NumbersOf);

    /// <param name="bandId">This is counted from 0, for an element that is repeated for each band.</param>
    public string Text(string name, int? bandId = null)
    {
        var found = All(name).FirstOrDefault(element => bandId is null || IsOfBand(element, bandId.Value));
        if (found is null)
        {
            throw source.Fault(
                $"'{source.Name}' has no {name}; choose the product's complete metadata file, such as MTD_MSIL2A.xml."
            );
        }

        return found.Value;
    }

    public double Number(string name, int? bandId = null)
    {
        if (!double.TryParse(Text(name, bandId), out double value) || !double.IsFinite(value))
        {
            throw source.Fault($"{name} in '{source.Name}' is not a number; download the file again.");
        }

        return value;
    }

    public static bool IsOfBand(XElement element, int bandId)
    {
        var ids = element.Attributes().Where(attribute => attribute.Name.LocalName is "band_id" or "bandId");
        return ids.Any(id => id.Value == $"{bandId}");
    }

    private static XDocument Load(Source source)
    {
        try
        {
            return XDocument.Load(XmlReader.Create(new MemoryStream(source.ReadStart(MostBytes))));
        }
        catch (XmlException)
        {
            throw source.Fault($"'{source.Name}' is cut short or garbled; download it again.");
        }
    }
}
