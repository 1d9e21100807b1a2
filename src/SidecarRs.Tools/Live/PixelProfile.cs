using SidecarRs.Geo.Images;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Curves;
using SidecarRs.Methods.Features;

namespace SidecarRs.Tools.Live;

/// <summary>One pixel in all bands on all dates. What is missing, cloudy or not known is null.</summary>
/// <param name="Values">There is a row for each date and a column for each band.</param>
/// <param name="Indices">Each has a value for each date.</param>
internal sealed record PixelProfile(
    double?[][] Values,
    string?[] Dates,
    string[] Bands,
    double?[] Wavelengths,
    Dictionary<string, double?[]> Indices
)
{
    /// <summary>In a long series, these are the dates of the pixel's breaks, as 'find-breaks' finds them. Otherwise it is null.</summary>
    public string[]? Breaks { get; private init; }

    /// <summary>For each band and index, and each stretch between the breaks, this is its fit on every date.</summary>
    public Dictionary<string, double?[][]> Fits { get; private init; } = [];

    public static PixelProfile Of(LiveImage image, (int Column, int Row) pixel, Job job)
    {
        var seen = image.Seen;
        var times = seen.AllBands.Times;
        Feature[] bands = [.. seen.AllBands.Features.Where(band => band.Steps.Length > 0)];
        var indices = image.Recipe.Indices;
        float[] read = Read(seen, [.. bands, .. indices], pixel, job);

        double?[] OverTime(IEnumerable<(int Index, Feature Item)> features, int first)
        {
            var curve = new double?[times.Count];
            foreach (var (index, feature) in features)
            {
                float value = read[first + index];
                curve[feature.Steps[0]] = float.IsFinite(value) ? value : null;
            }

            return curve;
        }

        // The bands of one date may share a name, and are then told apart by their order.
        var columns = bands
            .Index()
            .GroupBy(band => (band.Item.Steps[0], band.Item.Variable))
            .SelectMany(namesakes => namesakes.Index())
            .OrderBy(band => band.Item.Index)
            .GroupBy(band => (band.Item.Item.Variable, band.Index), band => band.Item)
            .ToArray();
        double?[][] curves = Array.ConvertAll(columns, column => OverTime(column, first: 0));
        var profile = new PixelProfile(
            [.. times.Select((_, step) => Array.ConvertAll(curves, curve => curve[step]))],
            [.. times.Select(time => time.Date is { } date ? Geo.Series.Dates.Format(date) : null)],
            Array.ConvertAll(columns, column => column.Key.Variable),
            Array.ConvertAll(columns, column => column.First().Item.Wavelength),
            indices
                .Index()
                .GroupBy(index => index.Item.Variable)
                .ToDictionary(index => index.Key, index => OverTime(index, bands.Length))
        );
        return seen.AllBands.IsDated
            ? profile.WithBreaks([.. times.Select(time => Calendar.DayOf(time.Date!.Value))])
            : profile;
    }

    private static Curve CurveOf(double[] days, double?[][] bands)
    {
        var curve = new Curve(days, bands.Length);
        for (int step = 0; step < days.Length; step++)
        {
            curve.Add(step, Array.ConvertAll(bands, band => (float)(band[step] ?? double.NaN)));
        }

        return curve;
    }

    private PixelProfile WithBreaks(double[] days)
    {
        var measured = Bands
            .Index()
            .Where(band =>
                !(Wavelengths[band.Index] >= Sensor.ThermalFrom) && !Geo.Images.CloudMasking.IsQuality(band.Item)
            );
        var bands = measured
            .Select(band => (Name: band.Item, Values: Array.ConvertAll(Values, ofDate => ofDate[band.Index])))
            .ToArray();
        var curve = CurveOf(days, Array.ConvertAll(bands, band => band.Values));
        if (bands.Length == 0 || !BreakFinder.IsLongEnough(curve.Count, curve.Span))
        {
            return this;
        }

        double[] breaks = [.. new BreakFinder(days, bands.Length).Find(curve).Select(found => found.Day)];
        var single = new BreakFinder(days, bandCount: 1);
        double?[][] FitsOf(double?[] values) =>
            Array.ConvertAll(single.Fits(CurveOf(days, [values]), breaks), fit => fit[0]);
        var variables = bands
            .Concat(Indices.Select(index => (Name: index.Key, Values: index.Value)))
            .DistinctBy(variable => variable.Name);
        return this with
        {
            Breaks = Array.ConvertAll(breaks, day => Geo.Series.Dates.Format(Calendar.DateOf(day))),
            Fits = variables.ToDictionary(variable => variable.Name, variable => FitsOf(variable.Values)),
        };
    }

    /// <summary>Opening the dates' files takes most of the time, so the threads share the dates.</summary>
    private static float[] Read(ImageSeries seen, Feature[] features, (int Column, int Row) pixel, Job job)
    {
        var shares = features.Index().GroupBy(feature => feature.Item.Steps[0] % job.Threads).ToArray();
        float[][] ReadShare(int share)
        {
            var own = seen.AllBands with { Features = [.. shares[share].Select(feature => feature.Item)] };
            return seen.BindOwn(own).At([pixel], job with { Threads = 1 });
        }

        var read = job.Map(shares.Length, ReadShare).SelectMany(share => share);
        return
        [
            .. shares.SelectMany(share => share).Zip(read).OrderBy(one => one.First.Index).Select(one => one.Second[0]),
        ];
    }
}
