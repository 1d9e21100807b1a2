using System.Text.RegularExpressions;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Inputs;

/// <summary>Reads what the names of a file's bands say together: a wavelength for each, or that they repeat for several dates.</summary>
internal static partial class BandNames
{
    /// <summary>Products for water call their bands rhos_492, rhos_560 and so on.</summary>
    public static InputImage WithWavelengths(InputImage image, Job job)
    {
        const double Shortest = 350;
        const double LongestVisible = 700;
        const double Longest = 2500;

        // Numbers that only count the bands follow each other closely.
        const double LeastMeanStep = 2;

        Match[] names = [.. image.Bands.Select(band => EndsWithNumber().Match(band.Name))];
        bool areAlike =
            names.All(name => name.Success) && names.DistinctBy(name => name.Groups["start"].Value).Count() == 1;
        if (names.Length < 3 || !areAlike || image.Bands.Any(band => band.Wavelength is not null))
        {
            return image;
        }

        double[] numbers = Array.ConvertAll(names, name => double.Parse(name.Groups["number"].Value));
        bool areSpread = numbers.Max() - numbers.Min() >= LeastMeanStep * numbers.Length;
        if (numbers.Min() is < Shortest or > LongestVisible || numbers.Max() > Longest || !areSpread)
        {
            return image;
        }

        job.Assume($"The numbers in the band names of '{image.Source.Name}' were taken as wavelengths in nanometres.");
        return image with
        {
            Bands =
            [
                .. image.Bands.Zip(numbers, (band, number) => band with { Wavelength = new(number, Basis.Guessed) }),
            ],
        };
    }

    /// <summary>
    /// Earth Engine and R keep the names in a stack of dates apart by a counter: B4, B4_1, B4_2, or 0_B4, 1_B4, 2_B4.
    /// The bands are then named as those of a series are: "B4 t1".
    /// </summary>
    public static InputImage WithRepeatsAsDates(InputImage image, ImageReading reading, Job job)
    {
        string[] own = [.. image.Bands.Select(band => band.Name)];
        string[] bare = Array.ConvertAll(own, name => Counter().Replace(name, ""));
        int perDate = bare.Distinct().Count();
        bool repeats =
            perDate < bare.Length
            && bare.Length % perDate == 0
            && bare.Index().All(name => name.Item == bare[name.Index % perDate]);
        bool areSpectral = bare.Any(name => BandRole.IsSpectral(name) || SpectralIndex.Find(name) is not null);

        // "nir_1" and "nir_2" may be two bands of one date, so a single name must once stand without a counter, or count from 0.
        bool countsDates = perDate > 1 || own[0] == bare[0] || own[0] == $"0_{bare[0]}";
        bool analystNamesThem = reading.KeepsOrder || own.Except(bare).Any(reading.Mentions);
        bool hasDates =
            reading.Dates.Count > 0
            || image.Bands.Any(band => band.Date is not null || DateSpellings.HoldsDate(band.Name));
        if (!repeats || !areSpectral || !countsDates || analystNamesThem || hasDates || !WasSavedSo(reading))
        {
            return image;
        }

        job.Guess(
            $"The bands of '{image.Source.Name}' repeat, as in '{own[0]}' and '{own[perDate]}', so they were taken as {bare.Length / perDate} dates in that order."
        );
        var renamed = image.Bands.Select(
            (band, index) => band with { Name = $"{bare[index]} t{(index / perDate) + 1}" }
        );
        return image with { Bands = [.. renamed], IsReadByNewerRules = true };
    }

    /// <summary>Features of one date, such as the columns of a table, need the bands under their own names.</summary>
    private static bool WasSavedSo(ImageReading reading) =>
        reading.Features is null || (reading.Features.Times.Count > 1 && !reading.WasSavedWithoutLayers(1));

    [GeneratedRegex(@"^(?<start>\D*)(?<number>[0-9]{3,4}(\.[0-9]+)?)$")]
    private static partial Regex EndsWithNumber();

    [GeneratedRegex(@"^X?[0-9]{1,3}_|[_.][0-9]{1,3}$")]
    private static partial Regex Counter();
}
