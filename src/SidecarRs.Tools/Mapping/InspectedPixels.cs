using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Mapping;

/// <summary>Keeps the features of some pixels from all over a map, and says what they show to be wrong with its inputs.</summary>
internal sealed class InspectedPixels(FeatureSet features, Grid grid)
{
    private const int MostPixels = 2000;
    private const int MostValues = 2_000_000;

    // The edges of a scene's bands never quite coincide.
    private const double NotableShare = 0.05;

    // Fewer pixels or samples do not tell one order of the bands from another.
    private const int FewestToCompare = 20;
    private const int MostBandsToCompare = 100;

    private readonly Lattice lattice = Lattice.OfAbout(Math.Min(MostPixels, MostValues / features.Count), grid);
    private readonly List<float[]> pixels = [];

    /// <summary>Copies the features of a tile's pixels. Any thread may do so.</summary>
    public float[][] Take(Window tile, WindowFeatures values)
    {
        var indices = lattice.PixelsIn(tile).Select(place => values.Window.IndexOf(place.Column, place.Row));
        return [.. indices.Select(index => Array.ConvertAll(values.Values, plane => plane[index]))];
    }

    public void Add(float[][] taken) => pixels.AddRange(taken.Where(pixel => !pixel.All(float.IsNaN)));

    /// <summary>A single band with a smaller footprint, or a cloudy date, makes a hole in the whole map.</summary>
    public void WarnOfGaps(Job job)
    {
        double share = pixels.Count(pixel => pixel.Any(float.IsNaN)) / (double)pixels.Count;
        if (!(share > NotableShare))
        {
            return;
        }

        var gaps = features.Features.Select(
            (feature, index) =>
                (Feature: feature, Share: pixels.Count(pixel => float.IsNaN(pixel[index])) / (double)pixels.Count)
        );
        var worst = gaps.Where(one => one.Share > 0)
            .OrderByDescending(one => one.Feature is BandFeature)
            .ThenByDescending(one => one.Share);
        string names = Phrase.List(worst.Select(one => $"'{one.Feature.Name}' ({one.Share:0%})"), most: 6);
        job.Warn(
            $"About {share:0%} of the image is not mapped, because some features are missing there: {names}. Fill their gaps, or leave them out."
        );
    }

    /// <summary>A learner has no answer for a category in which no sample lay.</summary>
    public void WarnOfUnknownCategories<TTarget>(Model<TTarget> model, Job job)
    {
        const double NotableUnknownShare = 0.005;

        var complete = pixels.FindAll(pixel => !pixel.Any(float.IsNaN));
        var indicators = features.Features.Index().Where(feature => CategoryLayers.IsIndicator(feature.Item));
        foreach (var layer in indicators.GroupBy(feature => feature.Item.Variable, feature => feature.Index))
        {
            int[] known = [.. layer.Where(index => model.Maxima[index] > 0)];

            // After a selection of features, some categories are known by having no indicator. The others' shares then fall short of 1.
            bool knowsOthers = known.Sum(index => model.Applicability.Value.Means[index]) < 0.9999;
            double share = complete.Count(pixel => known.All(index => pixel[index] == 0)) / (double)complete.Count;
            if (!knowsOthers && share > NotableUnknownShare)
            {
                string names = Phrase.Quoted(known.Select(index => features.Features[index].Name));
                job.Suspect(
                    $"About {share:0%} of the map has a category of '{layer.Key}' in which no training sample lay, so the map is a guess there. "
                        + $"The model knows {names}. Give a layer with the same codes, or add samples."
                );
            }
        }
    }

    /// <summary>Checks the bands that neither a wavelength nor a date identifies against the values that the model remembers.</summary>
    public void WarnOfAnotherOrder<TTarget>(Model<TTarget> model, Job job)
    {
        var complete = pixels.FindAll(pixel => !pixel.Any(float.IsNaN));
        int[] uncertain = [.. Enumerable.Range(0, features.Count).Where(index => IsUncertain(model.Features, index))];
        bool datesTell = model.Features.IsDated && features.IsDated;
        foreach (
            var group in uncertain.GroupBy(index =>
                datesTell ? features.Features[index].Steps.FirstOrDefault(Band.NoStep) : 0
            )
        )
        {
            var known = group
                .Select(index => (Index: index, Values: model.Applicability.Value.ValuesOf(index)!))
                .Where(band => band.Values is not null)
                .ToArray();
            if (
                known.Length is < 2 or > MostBandsToCompare
                || Math.Min(complete.Count, known[0].Values.Length) < FewestToCompare
            )
            {
                continue;
            }

            float[][] image = Array.ConvertAll(known, band => complete.Select(pixel => pixel[band.Index]).ToArray());
            if (BandOrder.Better(Array.ConvertAll(known, band => band.Values), image) is { } order)
            {
                var moved = order.Index().Where(band => band.Item != band.Index);
                var fits = moved.Select(band =>
                    $"'{GivenName(known[band.Item].Index)}' for '{model.Features.Features[known[band.Index].Index].Name}'"
                );
                job.Suspect(
                    $"The values fit the model much better in another order, so the map is probably wrong: {Phrase.List(fits)}. "
                        + "Check the names and the order of the files or bands."
                );
            }
        }
    }

    private bool IsUncertain(FeatureSet trained, int index) =>
        features.Features[index] is BandFeature given
        && (given.Wavelength is null || trained.Features[index].Wavelength is null);

    private string GivenName(int index)
    {
        var band = ((BandFeature)features.Features[index]).Band;
        return features.BandCounts.Count > 1 && features.BandCounts[band.Image] == 1 && features.FileNames.Count > 0
                ? features.FileNames[band.Image]
            : features.BandCounts.Count > 1 ? $"{band.Label} of file {band.Image + 1}"
            : band.Label;
    }
}
