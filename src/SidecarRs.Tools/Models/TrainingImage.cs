using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Curves;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Models;

/// <summary>Some pixels from all over the image that trained a model. Another image is compared with them.</summary>
/// <param name="Ground">Only its grid counts.</param>
/// <param name="Features">These are positions among the model's features.</param>
/// <param name="BandValues">There is one array for each of <see cref="BandsOf"/>.</param>
/// <param name="Seasons">These are the middle days of the seasons that trained the model, if they have dates.</param>
internal sealed record TrainingImage(
    Footprint Ground,
    (int Column, int Row)[] Places,
    int[] Features,
    float[][] FeatureValues,
    float[][] BandValues,
    double[] Seasons,
    Quantity Quantity
)
{
    private const int MostFeatures = 24;
    private const int MostPixels = 2000;
    private const int FewestPixels = 500;
    private const int MostValues = 150_000;

    /// <summary>Gives each band that some features need, as a feature.</summary>
    public static FeatureSet BandsOf(FeatureSet features) =>
        features with
        {
            Features = [.. features.Graph().OfType<BandFeature>().DistinctBy(band => band.Band)],
        };

    /// <summary>Chooses the features by which images are compared: bands where there are any, and never a layer such as the heights.</summary>
    public static int[] ComparedAmong(FeatureSet features)
    {
        int[] all = [.. Enumerable.Range(0, features.Count)];
        int[] ofImage = Array.FindAll(all, index =>
            features.Features[index].Steps.Length > 0 && !CategoryLayers.IsIndicator(features.Features[index])
        );
        int[] bands = Array.FindAll(ofImage, index => features.Features[index] is BandFeature);
        return (
            bands.Length > 0 ? bands
            : ofImage.Length > 0 ? ofImage
            : all
        ).Spread(MostFeatures);
    }

    public static double? MiddleOf(FeatureSet series) =>
        series.IsDated
            ? (Calendar.DayOf(series.Times[0].Date!.Value) + Calendar.DayOf(series.Times[^1].Date!.Value)) / 2
            : null;

    /// <param name="seasons">The first of these has the features' own dates. Each gives its share of the pixels.</param>
    /// <param name="places">These are random pixels of their grid.</param>
    /// <returns>Null if no place has data.</returns>
    public static TrainingImage? Of(FeatureSet features, ImageSeries[] seasons, (int Column, int Row)[] places, Job job)
    {
        int[] compared = ComparedAmong(features);
        var all = features with { Features = [.. features.Subset(compared).Features, .. BandsOf(features).Features] };
        places = places.Spread(Math.Clamp(MostValues / all.Count, FewestPixels, MostPixels));

        var shares = places.Index().GroupBy(place => place.Index % seasons.Length, place => place.Item).ToArray();
        var parts = Array.ConvertAll(shares, share =>
            (share.Key == 0 ? seasons[0].BindOwn(all) : seasons[share.Key].Bind(all, job)).At([.. share], job)
        );
        float[][] columns = [.. all.Features.Select((_, column) => parts.SelectMany(part => part[column]).ToArray())];
        int[] complete = FeatureColumns.CompleteRows(columns);
        columns = Array.ConvertAll(columns, column => column.Gather(complete));
        return complete.Length == 0
            ? null
            : new TrainingImage(
                Footprints.Remember(seasons[0].Grid, new PixelSet([])),
                shares.SelectMany(share => share).ToArray().Gather(complete),
                compared,
                columns[..compared.Length],
                columns[compared.Length..],
                [.. seasons.Select(season => MiddleOf(season.AllBands)).OfType<double>()],
                seasons[0].Acquisition.Quantity
            );
    }

    /// <summary>Finds those of the pixels that lie on a grid.</summary>
    /// <returns>Their positions among <see cref="Places"/>, and their places on that grid.</returns>
    public (int[] Rows, (int Column, int Row)[] Places) On(Grid grid, Source source)
    {
        var moved = FootprintOverlay.Move(Places, Footprints.GridOf(Ground), grid, source);
        int[] rows = [.. Enumerable.Range(0, moved.Length).Where(row => moved[row] is not null)];
        return (rows, Array.ConvertAll(rows, row => moved[row]!.Value));
    }

    public V1.TrainingImage ToMessage() =>
        new()
        {
            Crs = Ground.Crs,
            Transform = { Ground.Transform },
            Width = (uint)Ground.Width,
            Height = (uint)Ground.Height,
            Columns = { Places.Select(place => (uint)place.Column) },
            Rows = { Places.Select(place => (uint)place.Row) },
            Features = { Features.Select(feature => (uint)feature) },
            FeatureValues = { FeatureValues.SelectMany(values => values) },
            BandValues = { BandValues.SelectMany(values => values) },
            Seasons = { Seasons },
            Quantity = $"{Quantity}",
        };

    public static TrainingImage FromMessage(V1.TrainingImage message, FeatureSet features)
    {
        long pixels = message.Columns.Count;
        bool placesFit =
            pixels > 0
            && message.Rows.Count == pixels
            && message.Transform.Count == 6
            && message.Transform.All(double.IsFinite);
        bool featuresFit =
            message.Features.Count > 0
            && message.Features.All(feature => feature < features.Count)
            && message.FeatureValues.Count == pixels * message.Features.Count;
        bool areFinite = message.FeatureValues.Concat(message.BandValues).All(float.IsFinite);
        if (!placesFit || !featuresFit || !areFinite || message.BandValues.Count != pixels * BandsOf(features).Count)
        {
            throw new ArgumentException("its record of the training image does not fit its features");
        }

        return new TrainingImage(
            new Footprint(
                message.Crs,
                [.. message.Transform],
                (int)message.Width,
                (int)message.Height,
                new PixelSet([])
            ),
            [.. message.Columns.Zip(message.Rows, (column, row) => ((int)column, (int)row))],
            [.. message.Features.Select(feature => (int)feature)],
            [.. message.FeatureValues.Chunk((int)pixels)],
            [.. message.BandValues.Chunk((int)pixels)],
            [.. message.Seasons],
            Enum.TryParse(message.Quantity, out Quantity quantity) ? quantity : Quantity.Unknown
        );
    }
}
