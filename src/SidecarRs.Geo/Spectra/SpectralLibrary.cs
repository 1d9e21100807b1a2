using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Detection;

namespace SidecarRs.Geo.Spectra;

/// <summary>Named spectra from a table, an ENVI library or a field spectrometer. NaN is missing.</summary>
/// <param name="Wavelengths">These are in nanometres. They are null if the file has none.</param>
public sealed record SpectralLibrary(Source Source, Target[] Spectra, double[]? Wavelengths, bool IsTable)
{
    /// <summary>The tolerance is in nanometres. It allows for wavelengths that were rounded to whole numbers.</summary>
    private const double WavelengthTolerance = 0.5;

    /// <summary>Tables of one sensor's bands differ by this share.</summary>
    private const double NominalTolerance = 0.03;

    private int Rows => Spectra[0].Values.Length;

    /// <summary>Whether a source holds spectra, rather than places on an image.</summary>
    public static bool Holds(Source source, Job job)
    {
        if (source.Extension is ".sli" or ".hdr" || FieldSpectrum.IsOne(source))
        {
            return true;
        }

        return Table.IsTableFile(source) && SpectraTable.HoldsSpectra(Table.Read(source, job));
    }

    public static SpectralLibrary Read(Source source, Job job)
    {
        if (FieldSpectrum.IsOne(source))
        {
            return FieldSpectrum.Read(source, job);
        }

        return Table.IsTableFile(source) ? SpectraTable.Read(Table.Read(source, job)) : EnviLibrary.Read(source);
    }

    /// <param name="names">If there are none, all spectra are chosen.</param>
    /// <param name="scale">Multiplies every value.</param>
    public SpectralLibrary Choose(IReadOnlyList<string> names, string parameter, double scale)
    {
        Target Scaled(Target spectrum) =>
            spectrum with
            {
                Values = Array.ConvertAll(spectrum.Values, value => value * scale),
            };

        Target[] chosen = names.Count == 0 ? Spectra : [.. names.Select(name => Find(name, parameter))];
        return this with { Spectra = Array.ConvertAll(chosen, Scaled) };
    }

    /// <summary>
    /// For each needed band, a value per spectrum: from its row where there is one for each band, otherwise by
    /// wavelength.
    /// </summary>
    public Dictionary<Band, float[]> OnBands(ImageSeries images, Band[] needed, Job job)
    {
        Band[] all = images.AllBands.NeededBands;
        bool bothHaveWavelengths = Wavelengths is not null && needed.All(band => band.Wavelength is not null);
        if (
            !bothHaveWavelengths
            && Wavelengths is [var first, .., var last]
            && first > last
            && Wavelengths.OrderDescending().SequenceEqual(Wavelengths)
        )
        {
            job.Guess(
                $"The wavelengths of '{Source.Name}' fall, and the image has none, so its bands were taken to rise and the rows "
                    + "were turned round; give 'wavelengths' if the bands are in another order."
            );
            return Reversed().OnBands(images, needed, job);
        }

        // Where two detectors overlap, the image's bands do not rise throughout, but a table's rows may.
        Band[][] orders = [all, needed];
        var rising = orders
            .Where(bands => bands.All(band => band.Wavelength is not null && band.Step == bands[0].Step))
            .Select(bands => bands.OrderBy(band => band.Wavelength).ToArray());
        foreach (Band[] bands in orders.Concat(rising))
        {
            if (bands.Length == Rows && (!bothHaveWavelengths || AgreeRowByRow(bands)))
            {
                return needed.ToDictionary(band => band, band => ValuesInRow(Array.IndexOf(bands, band)));
            }
        }

        bool spansDates = needed.DistinctBy(band => band.Step).Count() > 1;
        if (!bothHaveWavelengths || spansDates || HasLostRows(all, needed))
        {
            string ending = bothHaveWavelengths
                ? "."
                : ", or wavelengths for both the spectra and the image, whose 'sensor' may tell them.";
            throw Source.Fault(
                $"the spectra in '{Source.Name}' have {Phrase.Count(Rows, "value")}, but the input has "
                    + $"{Phrase.Count(all.Length, "band")}; give one value for each band{ending}"
            );
        }

        job.Log($"The spectra of '{Source.Name}' were resampled to the image's wavelengths.");
        return Resample(images, needed);
    }

    private static bool IsAt(Band band, double wavelength) =>
        band.Wavelength is { } own && Math.Abs(own - wavelength) <= WavelengthTolerance;

    private SpectralLibrary Reversed() =>
        this with
        {
            Wavelengths = [.. Enumerable.Reverse(Wavelengths!)],
            Spectra =
            [
                .. Spectra.Select(spectrum => spectrum with { Values = [.. Enumerable.Reverse(spectrum.Values)] }),
            ],
        };

    private Target Find(string name, string parameter)
    {
        var found = Array.Find(Spectra, spectrum => Labels.AreSame(spectrum.Name, name));
        if (found is null)
        {
            string choices = Phrase.Quoted(Spectra.Select(spectrum => spectrum.Name));
            throw new InputException(parameter, $"'{Source.Name}' has no spectrum '{name}'; choose from {choices}.");
        }

        return found;
    }

    /// <summary>A band or a row without a wavelength agrees with any.</summary>
    private bool AgreeRowByRow(Band[] bands)
    {
        foreach (var (band, wavelength) in bands.Zip(Wavelengths!))
        {
            if (
                band.Wavelength is { } own
                && Math.Abs(own - wavelength) > (band.IsNominal ? NominalTolerance * own : WavelengthTolerance)
            )
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// A table that has only the image's own wavelengths, but not all of them, was not meant to be resampled.
    /// </summary>
    private bool HasLostRows(Band[] all, Band[] needed)
    {
        bool everyRowHasABand = Wavelengths!.All(wavelength => all.Any(band => IsAt(band, wavelength)));
        bool everyBandHasARow = needed.All(band => Wavelengths!.Any(wavelength => IsAt(band, wavelength)));
        return IsTable && everyRowHasABand && !everyBandHasARow;
    }

    private float[] ValuesInRow(int row) => Array.ConvertAll(Spectra, spectrum => (float)spectrum.Values[row]);

    private Dictionary<Band, float[]> Resample(ImageSeries images, Band[] needed)
    {
        var curves = Array.ConvertAll(Spectra, KnownPoints);
        var values = new Dictionary<Band, float[]>();
        foreach (var band in needed)
        {
            double centre = band.Wavelength!.Value;
            double? width = images.WidthOf(band);
            values.Add(band, Array.ConvertAll(curves, curve => (float)Resampling.At(curve, centre, width)));
        }

        return values;
    }

    /// <summary>Lists the known points in order of wavelength.</summary>
    private (double Wavelength, double Value)[] KnownPoints(Target spectrum)
    {
        IEnumerable<(double Wavelength, double Value)> points = Wavelengths!.Zip(spectrum.Values);
        return [.. points.Where(point => !double.IsNaN(point.Value)).Order()];
    }
}
