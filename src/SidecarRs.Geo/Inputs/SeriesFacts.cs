using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Inputs;

/// <summary>What can be said only of all images together: their dates, and the wavelengths given for each date.</summary>
internal static class SeriesFacts
{
    private const int MostDatesInLog = 100;

    /// <returns>The images with the analyst's wavelengths, and every band as a feature.</returns>
    public static (IReadOnlyList<InputImage> Images, FeatureSet Bands) LayOut(
        IReadOnlyList<InputImage> images,
        ImageReading reading,
        Job job
    )
    {
        DateTime[] dates = GivenDates(reading.Dates, images.Count(image => image.Role != ImageRole.Layer));
        bool mayHoldLayers = !reading.WasSavedWithoutLayers(images.Count) && !reading.IsForStacking;
        var bands = Layout(images, dates, mayHoldLayers);
        if (reading.Hints is { } hints)
        {
            WarnOfAnotherSensor(images, hints, job);
            bool namesWavelengths = hints.Sensor is not null || hints.Wavelengths.Length > 0;
            if (namesWavelengths && !reading.HintsGoIntoRecipes && !reading.IsForStacking)
            {
                images = WithGivenWavelengths(images, bands, hints, job);
                bands = Layout(images, dates, mayHoldLayers);
            }
        }

        if (!reading.IsForStacking)
        {
            TellOfDates(images, bands, job);
            TellOfCalendar([.. reading.Dates, .. bands.IsDated ? images.Select(image => image.Source.Name) : []], job);
        }

        return (images, bands);
    }

    private static DateTime[] GivenDates(IReadOnlyList<string> texts, int images)
    {
        DateTime[] dates = Array.ConvertAll(DateSpellings.YearFirst(texts), date => Dates.Parse(date, "dates"));

        // Band files or tiles were each given the date of the image that they make.
        DateTime[] distinct = [.. dates.Distinct()];
        return dates.Length > images && distinct.Length == images ? distinct : dates;
    }

    private static FeatureSet Layout(IReadOnlyList<InputImage> images, DateTime[] dates, bool mayHoldLayers)
    {
        SeriesFile FileOf(InputImage image, int index) =>
            new(
                image.Source.Name,
                image.Date,
                [.. image.Bands.Select(band => band.ToBand(index))],
                [.. image.Bands.Select(band => band.Date)]
            )
            {
                Role = image.Role,
                MayHoldLayers = mayHoldLayers,
            };

        return SeriesLayout.OfImages([.. images.Select(FileOf)], dates) with
        {
            FileNames = [.. images.Select(image => image.FileName)],
        };
    }

    private static InputImage[] WithGivenWavelengths(
        IReadOnlyList<InputImage> images,
        FeatureSet bands,
        BandHints hints,
        Job job
    )
    {
        var given = new Dictionary<(int Image, int Number), double?>();
        foreach (var ofDate in bands.NeededBands.Where(band => !band.IsUndated).GroupBy(band => band.Step))
        {
            double?[] wavelengths = hints.WavelengthsOf([.. ofDate.Select(band => band.Variable)], job)!;
            foreach (var (band, wavelength) in ofDate.Zip(wavelengths))
            {
                given[(band.Image, band.Number)] = wavelength;
            }
        }

        InputImage Change(InputImage image, int index) =>
            image.WithBands(band =>
                band with
                {
                    Wavelength = Facts.Of(given.GetValueOrDefault((index, band.Number)), Basis.Given)
                        ?? band.Wavelength,
                }
            ) with
            {
                Sensor = hints.Sensor ?? image.Sensor,
            };

        return [.. images.Select(Change)];
    }

    private static void WarnOfAnotherSensor(IReadOnlyList<InputImage> images, BandHints hints, Job job)
    {
        // TM and ETM+ number their bands alike.
        static Sensor Family(Sensor sensor) => sensor == Sensor.Etm ? Sensor.Tm : sensor;

        var other = images.FirstOrDefault(image =>
            image.Sensor is { } own && hints.Sensor is { } given && Family(own) != Family(given)
        );
        if (other is not null)
        {
            job.Guess(
                $"'sensor' is {hints.Sensor!.Title}, but '{other.Source.Name}' seems to be of {other.Sensor!.Title}; if it is, leave 'sensor' empty."
            );
        }
    }

    private static void TellOfCalendar(string[] texts, Job job)
    {
        if (
            Array.Find(texts, text => Dates.First(text) is null && OtherCalendars.NameIn(text) is not null) is { } other
        )
        {
            job.Assume($"The date in '{other}' was read in the {OtherCalendars.NameIn(other)} calendar.");
        }
    }

    private static void TellOfDates(IReadOnlyList<InputImage> images, FeatureSet bands, Job job)
    {
        var times = bands.Times;
        if (bands.IsDated && times.Count > 1)
        {
            job.Assume($"{times.Count} dates: {Phrase.List(times.Select(time => time.Label), MostDatesInLog)}.");
            return;
        }

        string[] fileNames = images.Count > 1 ? [.. images.Select(image => image.Source.Name)] : [];
        string[] bandNames = images[0].Bands.Count > 1 ? [.. images[0].Bands.Select(band => band.Name)] : [];
        string? ambiguous = bands.IsDated
            ? null
            : DateSpellings.Ambiguous(fileNames) ?? DateSpellings.Ambiguous(bandNames);
        if (ambiguous is not null)
        {
            job.Guess(
                $"'{ambiguous}' can be read day first or month first, so no dates were taken from the names; give 'dates'."
            );
        }

        var byHavingADate = images
            .Where(image => image.Role != ImageRole.Layer)
            .ToLookup(image => image.AnyDate is not null);
        if (times.Count > 1 && ambiguous is null && byHavingADate.Count > 1)
        {
            job.Guess(
                $"No date was found for {Phrase.Quoted(byHavingADate[false].Select(image => image.Source.Name))}, so the other dates were not used either, "
                    + $"and the images are t1 to t{times.Count} in the order given; give 'dates'."
            );
        }
        else if (times.Count > 1)
        {
            job.Assume($"Not every image has a date, so they are taken in the order given, as t1 to t{times.Count}.");
        }
    }
}
