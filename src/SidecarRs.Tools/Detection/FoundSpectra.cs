using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Tools.Detection;

/// <summary>Takes the spectra of an image's purest pixels.</summary>
internal static class FoundSpectra
{
    public const int Most = 30;

    // Of a component's variance, less than this share of the first one's is rounding error.
    private const double NegligibleVariance = 1e-10;

    /// <param name="known">The spectra that are found are the other corners of a simplex with these.</param>
    /// <param name="parameter">This parameter gave the count.</param>
    public static LoadedTargets Find(BoundFeatures features, int count, Target[] known, string parameter, Job job)
    {
        var plan = job.Plan();
        var measuring = plan.Add(4, "Finding the purest pixels");
        var scanning = plan.Add(5, "Finding the purest pixels");
        var reading = plan.Add(1);

        var components = Whitened(features, count + Math.Min(Most, known.Length) - 1, measuring.Begin());
        var candidates = Candidates(
            features with
            {
                Features = features.Features with { Features = components },
            },
            scanning.Begin()
        );
        double[][] knownCorners = Array.ConvertAll(known, target => Project(target, components));
        int[] corners =
            candidates.Length == 0
                ? []
                : PurePixels.LargestSimplex([.. candidates.Select(one => one.Components)], knownCorners, count);
        if (corners.Length == 0 || (corners.Length < count && known.Length == 0))
        {
            throw new InputException(
                parameter,
                $"the image's {Phrase.Count(features.Features.Count, "band")} can tell only {Phrase.Count(Math.Max(1, corners.Length), "material")} apart; ask for fewer, or give more bands."
            );
        }

        (int Column, int Row)[] pixels = [.. corners.Select(corner => candidates[corner].Place)];
        float[][] columns = features.At(pixels, reading.Begin());
        double[] SpectrumOf(int row) => Array.ConvertAll(columns, column => (double)column[row]);
        int[] darkestFirst = [.. Enumerable.Range(0, pixels.Length).OrderBy(row => SpectrumOf(row).Sum())];
        Target[] spectra =
        [
            .. darkestFirst.Select((row, rank) => new Target($"endmember {rank + 1}", SpectrumOf(row))),
        ];

        // Targets' pixels are counted on the whole image.
        var places = Array.ConvertAll(pixels.Gather(darkestFirst), pixel =>
            features.Images.Grid.Centre(pixel.Column, pixel.Row)
        );
        job.Assume(
            $"The endmembers are the image's most extreme pixels, numbered from the darkest. They lie at {string.Join("; ", places.Select(place => $"{place.X:0.######}, {place.Y:0.######}"))}. Clouds and faulty pixels are extreme too, so mask them."
        );
        var onWhole = places.Select(place => features.Images.Whole.Grid.PixelPlace(place.X, place.Y));
        return new LoadedTargets(features, spectra, [.. onWhole.Select(place => ((int)place.Column, (int)place.Row))]);
    }

    /// <summary>A pixel that is 0 in every band is a corner too, but no detector can seek it.</summary>
    public static LoadedTargets WithoutBlack(LoadedTargets found, Job job)
    {
        if (found.Targets[0].Values.Any(value => value != 0))
        {
            return found;
        }

        job.Warn($"'{found.Targets[0].Name}' was left out, since it is 0 in every band.");
        return found with { Targets = found.Targets[1..], Pixels = found.Pixels[1..] };
    }

    /// <summary>Gives the leading components at unit variance, so that every corner is extreme in many directions.</summary>
    private static LinearFeature[] Whitened(BoundFeatures features, int dimensions, Job job)
    {
        var inputs = features.Features.Features;
        Components.CheckSize(inputs.Count);
        bool haveOneUnit = inputs.All(feature => feature is BandFeature);
        var fit = Components.Principal(inputs, features.Images.ScatterOf(inputs, job), standardise: !haveOneUnit);
        int usable = fit.Eigenvalues.Count(variance => variance > NegligibleVariance * fit.Eigenvalues[0]);

        static LinearFeature AtUnitVariance(LinearFeature component, double variance) =>
            component with
            {
                Weights = [.. component.Weights.Select(weight => weight / Math.Sqrt(variance))],
                Constant = component.Constant / Math.Sqrt(variance),
            };

        return [.. fit.Leading(Math.Clamp(usable, 1, dimensions)).Zip(fit.Eigenvalues, AtUnitVariance)];
    }

    private static double[] Project(Target target, LinearFeature[] components) =>
        Array.ConvertAll(components, component =>
            component.Constant + component.Weights.Zip(target.Values, (weight, value) => weight * value).Sum()
        );

    private static Candidate[] Candidates(BoundFeatures components, Job job)
    {
        float[][] directions = PurePixels.Directions(components.Features.Count);
        var farthest = new Candidate?[directions.Length];

        Candidate[] InTile(float[][] planes, Window tile)
        {
            int[] complete = FeatureColumns.CompleteRows(planes);
            float[][] values = Array.ConvertAll(planes, plane => plane.Gather(complete));
            var extremes = complete.Length == 0 ? [] : PurePixels.Extremes(values, directions);
            return Array.ConvertAll(extremes, one => new Candidate(
                tile.PixelAt(complete[one.Pixel]),
                Array.ConvertAll(values, plane => (double)plane[one.Pixel]),
                one.Reach
            ));
        }

        void Keep(Window tile, Candidate[] found)
        {
            foreach (var (direction, candidate) in found.Index())
            {
                farthest[direction] = farthest[direction]?.Reach >= candidate.Reach ? farthest[direction] : candidate;
            }
        }

        components.ForEachTile(components.TilingFor(outputPlanes: components.Features.Count), job, InTile, Keep);
        return [.. farthest.OfType<Candidate>().DistinctBy(candidate => candidate.Place)];
    }

    private sealed record Candidate((int Column, int Row) Place, double[] Components, float Reach);
}
