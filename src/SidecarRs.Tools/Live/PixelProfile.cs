using SidecarRs.Geo.Images;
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
        return new PixelProfile(
            [.. times.Select((_, step) => Array.ConvertAll(curves, curve => curve[step]))],
            [.. times.Select(time => time.Date is { } date ? Geo.Series.Dates.Format(date) : null)],
            Array.ConvertAll(columns, column => column.Key.Variable),
            Array.ConvertAll(columns, column => column.First().Item.Wavelength),
            indices
                .Index()
                .GroupBy(index => index.Item.Variable)
                .ToDictionary(index => index.Key, index => OverTime(index, bands.Length))
        );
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
