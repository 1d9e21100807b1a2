using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Series;

/// <summary>What is known of an image's date and its bands.</summary>
/// <param name="Date">This comes from the file's metadata.</param>
/// <param name="BandDates">These come from each band's metadata.</param>
public sealed record SeriesFile(string Name, DateTime? Date, Band[] Bands, DateTime?[] BandDates)
{
    public ImageRole Role { get; init; }

    /// <summary>Named bands without a date, among bands with dates, are layers.</summary>
    public bool MayHoldLayers { get; init; }
}

/// <summary>What an image is to the others that it is given with.</summary>
public enum ImageRole
{
    /// <summary>It is a date, or holds several.</summary>
    Dates,

    /// <summary>It holds some variables of a date, and other files of that date hold the rest.</summary>
    PartOfADate,

    /// <summary>It has no date, and stands beside whatever has.</summary>
    Layer,
}

/// <summary>Works out each band's variable and date, for a file per date, a band per date, or a table.</summary>
public static class SeriesLayout
{
    /// <summary>The variable of a single file whose bands have nothing but dates.</summary>
    private const string UnnamedVariable = "value";

    // The files that make one date have this position in common.
    private const int SharedPosition = -1;

    /// <param name="files">Layers must come last.</param>
    /// <param name="given">The analyst's dates: one per file, one per band of each file, or none. Layers get none.</param>
    /// <returns>Every band as a feature, in the files' order.</returns>
    public static FeatureSet OfImages(IReadOnlyList<SeriesFile> files, IReadOnlyList<DateTime> given)
    {
        SeriesFile[] dated = [.. files.Where(file => file.Role != ImageRole.Layer)];
        var layers = files.Except(dated).SelectMany(file => file.Bands);

        // Layers by themselves are the bands of one image.
        TimedBand[] timed =
            dated.Length == 0
                ? [.. layers.Select(band => new TimedBand(band, given.Count == 1 ? given[0] : null, Position: 0))]
                : [.. TimeBands(dated, given), .. layers.Select(AsLayer)];

        var (arranged, times) = TimeSteps.Arrange(timed);
        int[] bandCounts = [.. files.Select(file => file.Bands.Length)];
        return new FeatureSet([.. NameFeatures(arranged, times)], [.. bandCounts]) { Times = times };
    }

    private static TimedBand AsLayer(Band band) => new(band with { Step = Band.NoStep }, Date: null, Position: null);

    private static List<TimedBand> TimeBands(SeriesFile[] files, IReadOnlyList<DateTime> given)
    {
        string[] fileNames = DateSpellings.YearFirst([.. files.Select(file => file.Name)]);
        bool givenPerFile = given.Count == files.Length;
        bool givenPerBand = given.Count > 0 && !givenPerFile;
        if (givenPerBand && files.Any(file => file.Bands.Length != given.Count))
        {
            throw new InputException(
                "dates",
                $"there are {given.Count} for {Phrase.Count(files.Length, "image")}; "
                    + "give one per image, or one per band where each image is one variable."
            );
        }

        var timed = new List<TimedBand>();
        foreach (var (image, file) in files.Index())
        {
            DateTime?[] bandDates = givenPerBand ? [.. given.Cast<DateTime?>()] : DatesOfBands(file);
            bool datesDiffer = bandDates.Distinct().Count() > 1;
            bool hasLayers = file.MayHoldLayers && IsSeriesWithLayers(file.Bands, bandDates);
            if (!givenPerFile && datesDiffer && (hasLayers || !bandDates.Contains(null)))
            {
                string fallback = files.Length > 1 ? Path.GetFileNameWithoutExtension(file.Name) : UnnamedVariable;
                timed.AddRange(AsBandPerDate(file, bandDates, fallback));
            }
            else if (files.Length == 1 && AreNumbered(file.Bands))
            {
                timed.AddRange(file.Bands.Select(ByNumberInName));
            }
            else
            {
                DateTime? dateOfAllBands = datesDiffer ? null : bandDates.FirstOrDefault();
                var date = givenPerFile ? given[image] : file.Date ?? dateOfAllBands ?? Dates.First(fileNames[image]);
                var bands = datesDiffer ? file.Bands : Array.ConvertAll(file.Bands, WithoutDateInVariable);
                int position = file.Role == ImageRole.PartOfADate ? SharedPosition : image;
                timed.AddRange(bands.Select(band => new TimedBand(band, date, position)));
            }
        }

        return timed;
    }

    private static bool IsSeriesWithLayers<TTime>(Band[] bands, TTime?[] times)
        where TTime : struct
    {
        bool undatedHaveNames = bands.Zip(times).All(band => band.Second is not null || band.First.Name.Length > 0);
        return undatedHaveNames && times.OfType<TTime>().Distinct().Count() > 1;
    }

    /// <summary>
    /// The columns are a series if their names hold dates, or numbers such as t07. Any other column is then a layer beside it.
    /// Features keep the columns' names.
    /// </summary>
    public static FeatureSet OfColumns(IReadOnlyList<string> names)
    {
        var (bands, times) = TimeSteps.Arrange(TimeColumns(names));
        var features = bands.Select(band => new BandFeature(band.Name, band) { Variable = band.Variable });
        return new FeatureSet([.. features], []) { Times = times };
    }

    /// <summary>The last step on or before a day.</summary>
    /// <param name="text">Any date, or the number of one of the series.</param>
    public static int LastStepBy(this FeatureSet series, string text, string parameter)
    {
        if (!series.IsDated || Dates.First(text) is not { } limit)
        {
            return series.StepOf(text, parameter);
        }

        int stepsByThen = series.Times.Count(time => time.Date!.Value.Date <= limit.Date);
        if (stepsByThen == 0)
        {
            throw new InputException(
                parameter,
                $"the series begins later, on {series.Times[0].Label}; give a later date."
            );
        }

        return stepsByThen - 1;
    }

    /// <summary>Reads the dates from each band's metadata or, failing that, its name.</summary>
    private static DateTime?[] DatesOfBands(SeriesFile file) =>
        [.. YearFirstNames(file).Zip(file.BandDates, (name, date) => date ?? Dates.Split(name)?.Date)];

    private static string[] YearFirstNames(SeriesFile file) =>
        DateSpellings.YearFirst(Array.ConvertAll(file.Bands, band => band.Name));

    /// <param name="fallback">The variable of a band whose name has nothing beside its date.</param>
    private static IEnumerable<TimedBand> AsBandPerDate(SeriesFile file, DateTime?[] dates, string fallback)
    {
        foreach (var (band, date, name) in file.Bands.Zip(dates, YearFirstNames(file)))
        {
            string inName = Dates.Split(name)?.Variable ?? band.Name;
            string variable = inName.Length > 0 ? inName : fallback;
            yield return date is null
                ? AsLayer(band)
                : new TimedBand(band with { Variable = variable }, date, Position: null);
        }
    }

    private static Band WithoutDateInVariable(Band band) =>
        Dates.Split(band.Name) is { } split ? band with { Variable = split.Variable } : band;

    private static bool AreNumbered(Band[] bands) => bands.All(band => Dates.SplitNumbered(band.Name) is not null);

    private static TimedBand ByNumberInName(Band band)
    {
        var (variable, number) = Dates.SplitNumbered(band.Name)!.Value;
        return new TimedBand(band with { Variable = variable }, Date: null, number);
    }

    private static TimedBand[] TimeColumns(IReadOnlyList<string> names)
    {
        Band[] columns = [.. names.Select(name => new Band(0, 0, name, null))];
        var splits = Array.ConvertAll(DateSpellings.YearFirst(names), Dates.Split);
        DateTime?[] dates = Array.ConvertAll(splits, split => split?.Date);
        if (!dates.Contains(null) || IsSeriesWithLayers(columns, dates))
        {
            var dated = new TimedBand[columns.Length];
            foreach (var (index, column) in columns.Index())
            {
                dated[index] = splits[index] is var (variable, date)
                    ? new TimedBand(column with { Variable = variable }, date, Position: null)
                    : AsLayer(column);
            }

            return dated;
        }

        int?[] numbers = Array.ConvertAll(columns, column => Dates.SplitNumbered(column.Name)?.Number);
        return AreNumbered(columns) || IsSeriesWithLayers(columns, numbers)
            ? [.. columns.Zip(numbers, (column, number) => number is null ? AsLayer(column) : ByNumberInName(column))]
            : Array.ConvertAll(columns, column => new TimedBand(column, Date: null, Position: 0));
    }

    /// <summary>Names the bands as "red", or "red 2024-03-17" in a series. Namesakes within one step get their band's number.</summary>
    private static IEnumerable<BandFeature> NameFeatures(Band[] bands, TimeStep[] times)
    {
        bool isSeries = times.Length > 1;
        string VariableOf(Band band) => isSeries && band.Variable.Length > 0 ? band.Variable : band.Label;
        (int, string) KeyOf(Band band) => (isSeries ? band.Step : 0, VariableOf(band).ToUpperInvariant());

        var namesakes = bands.CountBy(KeyOf).ToDictionary();
        foreach (var band in bands)
        {
            string variable = VariableOf(band);
            if (namesakes[KeyOf(band)] > 1)
            {
                variable += $" #{band.Number}";
            }

            string name = isSeries && !band.IsUndated ? $"{variable} {times[band.Step].Label}" : variable;
            yield return new BandFeature(name, band) { Variable = variable };
        }
    }
}
