using System.Globalization;
using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Series;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Scenes;

/// <summary>Reads what a raster file itself states: names, wavelengths, dates, gains and the bad band list.</summary>
internal sealed partial class FileFacts
{
    private const double NanometresPerMicrometre = 1000;

    private static readonly string[] DateKeys =
    [
        "date",
        "acquisition_date",
        "DATE_ACQUIRED",
        "start_time",
        "SENSING_TIME",
        "PRODUCT_START_TIME",
    ];

    // These are the keys of MODIS and of the conventions for NetCDF. They date a file, and never one of its bands.
    private static readonly string[] ContainerDateKeys = ["RANGEBEGINNINGDATE", "NC_GLOBAL#time_coverage_start"];

    private readonly RasterFile file;
    private readonly ReadingRules rules;
    private readonly CubeAxes axes;
    private readonly Dictionary<string, string[]> lists = [];

    private FileFacts(RasterFile file, ImageReading reading)
    {
        this.file = file;
        rules = reading.Rules;
        axes = new CubeAxes(file);
    }

    public static InputImage Read(RasterFile file, ImageReading reading, Job job)
    {
        var raster = RasterHeader.Of(file, reading);
        var facts = new FileFacts(file, reading);
        facts.axes.CheckThatBandsAreBands(job);
        TellOfPlacement(file, raster, reading, job);
        if (raster.Bands.LastOrDefault(band => band.IsAlpha) is { } data && raster.Bands.Count > 1)
        {
            job.Assume(
                $"Band {data.Number} of '{file.Source.Name}' is tagged as alpha, but holds ordinary values and counts as data."
            );
        }

        return new InputImage(file.Source, raster.Grid, [.. raster.Bands.Select(band => facts.Describe(raster, band))])
        {
            Title = $"{file.Format} file",
            Date = facts.FileDate(),
            Acquisition = Acquisition.Of(file),
            Metadata = file.AllMetadata(domain: null),
        };
    }

    private static void TellOfPlacement(RasterFile file, RasterHeader raster, ImageReading reading, Job job)
    {
        string name = file.Source.Name;
        if (raster.Placement is { } placement)
        {
            string warped = placement.Bending.Length > 0 ? ", and warped by nearest neighbour" : "";
            job.Assume($"'{name}' was placed by its control points{warped}.");
            return;
        }

        bool hasOtherPlacement = file.AllMetadata("RPC").Count + file.AllMetadata("GEOLOCATION").Count > 0;
        if (!raster.Grid.IsGeoreferenced && hasOtherPlacement && !reading.IgnoresControlPoints)
        {
            job.Guess(
                $"'{name}' is placed by a sensor model or by each pixel's coordinates, which are not applied, so results "
                    + "have no place on the map; in QGIS, run Warp (reproject) on it first."
            );
        }
    }

    private static DateTime? FirstDate(IEnumerable<string> texts) =>
        texts.Where(text => text.Length > 0).Select(Dates.First).FirstOrDefault(date => date is not null);

    private static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, null, out double value) && double.IsFinite(value) ? value : null;

    private static double? WavelengthInName(BandHeader band)
    {
        // The name of a computed feature may mention the wavelength of a band that went into it.
        if (band.Metadata.ContainsKey(OutputBand.RecipeKey))
        {
            return null;
        }

        return Number(WavelengthInText().Match(band.Description).Groups[1].Value);
    }

    private InputBand Describe(RasterHeader raster, BandHeader stored)
    {
        var band = new InputBand(raster, stored)
        {
            Name = NameOf(stored),
            Wavelength = Facts.Of(WavelengthOf(stored), Basis.Stated),
            Width = WidthOf(stored),
            Date = DateOf(stored),

            // ENVI's bad band list has 1 for a good band and 0 for a bad one.
            IsBad = Number(OwnOrListed(stored, "bbl")) == 0,
            HasKnownOffset = stored.Scaling.Offset != 0,
        };
        return EnviGains(stored) is { } gains ? band.WithScaling(gains, Basis.Stated, tellsOffset: true) : band;
    }

    private string NameOf(BandHeader band)
    {
        string name = band.Description;
        if (name.Length == 0 && rules.HasFlag(ReadingRules.NamesFromMetadata))
        {
            name = file.Format == "ENVI" ? Listed(band, "band names") ?? "" : axes.VariableOf(band);
        }

        bool saysOnlyItsPosition = MereNumber().IsMatch(name) && Dates.First(name) is null;
        return saysOnlyItsPosition ? "" : name;
    }

    private DateTime? DateOf(BandHeader band)
    {
        var texts = DateKeys.Select(key => band.Metadata.GetValueOrDefault(key) ?? "");
        return FirstDate([.. texts, file.BandMetadata(band.Number, "Date", "FORCE")]) ?? axes.DateOf(band);
    }

    /// <summary>The band's own metadata item or, failing that, its entry in a list for all bands.</summary>
    private string? OwnOrListed(BandHeader band, string key) =>
        band.Metadata.GetValueOrDefault(key) ?? Listed(band, key);

    /// <summary>Reads a band's item from the ENVI header, or from an item of the file that is written as ENVI writes a list.</summary>
    private string? Listed(BandHeader band, string key)
    {
        if (!lists.TryGetValue(key, out string[]? list))
        {
            string[] ofFile = file.Metadata(key).Trim('{', '}', '[', ']', ' ').Split(',');
            list = file.EnviList(key) is { Length: > 0 } ofHeader ? ofHeader : ofFile;

            // A copy of some bands keeps the list of all.
            bool fits = list.Length == file.Bands.Count || (file.Format == "ENVI" && list != ofFile);
            lists[key] = list = fits ? list : [];
        }

        return list.ElementAtOrDefault(band.Number - 1) is { Length: > 0 } entry ? entry : null;
    }

    /// <summary>Reads the gains that GDAL has not applied. The gains for reflectance stand in place of those for radiance.</summary>
    private Scaling? EnviGains(BandHeader band)
    {
        Scaling? GainsFor(string quantity)
        {
            double? gain = Number(Listed(band, $"{quantity} gain values"));
            double? offset = Number(Listed(band, $"{quantity} offset values"));
            var scaling = new Scaling(gain is null or 0 ? 1 : gain.Value, offset ?? 0);
            return scaling == Scaling.None ? null : scaling;
        }

        var toReflectance = rules.HasFlag(ReadingRules.ReflectanceGains) ? GainsFor("data reflectance") : null;
        return toReflectance ?? (band.Scaling == Scaling.None ? GainsFor("data") : null);
    }

    private DateTime? FileDate()
    {
        var texts = DateKeys.Select(key => file.Metadata(key)).ToList();
        texts.Add(file.Metadata("ACQUISITIONDATETIME", "IMAGERY"));
        texts.Add(file.Metadata("acquisition_time", "ENVI"));
        texts.AddRange(ContainerDateKeys.Select(key => file.Metadata(key)));
        return FirstDate(texts);
    }

    private string UnitOf(BandHeader band)
    {
        string[] places =
        [
            band.Metadata.GetValueOrDefault("wavelength_units") ?? "",
            file.EnviItem("wavelength units"),
            file.Metadata("wavelength_units"),
        ];
        return Array.Find(places, unit => unit.Length > 0) ?? "";
    }

    /// <summary>Reads a band's wavelength in nanometres.</summary>
    private double? WavelengthOf(BandHeader band)
    {
        // ENVI files of dates or derived bands fill the wavelength list with other numbers, and say so in its unit.
        // GDAL derives its own item from that list.
        double? value = null;
        if (!NotALength().IsMatch(UnitOf(band)))
        {
            value = Number(OwnOrListed(band, "wavelength"));
            value ??= Number(file.BandMetadata(band.Number, "CENTRAL_WAVELENGTH_UM", "IMAGERY"));
        }

        value ??= Number(band.Metadata.GetValueOrDefault("central_wavelength_um"));
        value ??= axes.WavelengthOf(band);
        value ??= WavelengthInName(band);
        return value > 0 ? Band.Nanometres(value.Value) : null;
    }

    /// <summary>Reads a band's width in nanometres.</summary>
    private double? WidthOf(BandHeader band)
    {
        if (Number(OwnOrListed(band, "fwhm")) is not double width)
        {
            return NanometresPerMicrometre * Number(file.BandMetadata(band.Number, "FWHM_UM", "IMAGERY"));
        }

        // It has the unit of the wavelength, whose size tells which that is.
        double? wavelength = Number(OwnOrListed(band, "wavelength"));
        bool isInMicrometres = width < 1 && (wavelength is null || Band.Nanometres(wavelength.Value) != wavelength);
        double nanometres = isInMicrometres ? NanometresPerMicrometre * width : width;
        return nanometres > 0 ? nanometres : null;
    }

    // Such a name says no more than the band's position, and must not pass for a match.
    [GeneratedRegex(@"^(band|layer)?[ _]?\d+$", RegexOptions.IgnoreCase)]
    private static partial Regex MereNumber();

    [GeneratedRegex(@"(\d+(?:\.\d+)?)\s*(?:nm|nanomet|[µμu]m\b|micromet|micron)", RegexOptions.IgnoreCase)]
    private static partial Regex WavelengthInText();

    [GeneratedRegex("index|wavenumber|hz|year|day", RegexOptions.IgnoreCase)]
    private static partial Regex NotALength();
}
