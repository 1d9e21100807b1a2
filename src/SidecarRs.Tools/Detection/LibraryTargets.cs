using SidecarRs.Geo.Images;
using SidecarRs.Geo.Spectra;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Spectra;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Detection;

/// <summary>Turns a library's spectra into targets, by computing the image's features on them.</summary>
internal static class LibraryTargets
{
    private const int BandsForScale = 8;

    // Percent for reflectance is 100 times off; no material is 20 times brighter than a whole scene.
    private const double LargestRatio = 20;
    private const double SmallestRatio = 1 / 60.0;

    public static LoadedTargets Load(SpectralLibrary library, BoundFeatures bound, Job job)
    {
        var onBands = library.OnBands(bound.Images, bound.Features.NeededBands, job);
        var features = WithoutUnreachedBands(bound.Features, onBands, library.Source, job);
        RefuseOtherScale(bound.Images, features, onBands, library.Source, job);
        ReflectanceScale.WarnOfOffsets(bound.Images, ReadingOptions.NoHints, job);
        if (features.Halo > 0)
        {
            throw library.Source.Fault(
                "a spectrum has no texture; mark the targets on the image, or do without textures."
            );
        }

        var table = new ColumnSource(features, library.Spectra.Length, band => onBands[band]);
        float[][] columns = table.Survey(features.Features, job);
        var targets = new List<Target>();
        foreach (var (row, spectrum) in library.Spectra.Index())
        {
            double[] values = Array.ConvertAll(columns, column => (double)column[row]);
            int undefined = Array.FindIndex(values, double.IsNaN);
            if (undefined >= 0)
            {
                throw library.Source.Fault(
                    $"'{features.Names[undefined]}' is undefined for '{spectrum.Name}'; leave that feature out."
                );
            }

            targets.Add(new Target(spectrum.Name, values));
        }

        return new LoadedTargets(bound.Images.BindOwn(features), [.. targets], Pixels: []);
    }

    /// <summary>A minority of plain bands can be left out. Features that are made of them cannot.</summary>
    private static FeatureSet WithoutUnreachedBands(
        FeatureSet features,
        Dictionary<Band, float[]> onBands,
        Source library,
        Job job
    )
    {
        Band[] unreached = [.. onBands.Keys.Where(band => onBands[band].Any(float.IsNaN))];
        if (unreached.Length == 0)
        {
            return features;
        }

        string names = Phrase.Quoted(unreached.Select(band => band.Label));
        bool arePlainBands = features.Features.All(feature => feature is BandFeature);
        if (!arePlainBands || 2 * unreached.Length >= onBands.Count)
        {
            throw library.Fault(
                $"the spectra in '{library.Name}' have no value for {names}; choose bands or features that they cover."
            );
        }

        job.Warn(
            $"{Phrase.Count(unreached.Length, "band")} left out, for which '{library.Name}' has no value: {names}."
        );
        var reached = features.Features.Cast<BandFeature>().Where(feature => !unreached.Contains(feature.Band));
        return features with { Features = [.. reached] };
    }

    private static void RefuseOtherScale(
        ImageSeries images,
        FeatureSet features,
        Dictionary<Band, float[]> onBands,
        Source library,
        Job job
    )
    {
        static double UpperQuartile(IEnumerable<float[]> bands) =>
            new Quantiles(bands.SelectMany(values => values.Select(Math.Abs)))[0.75];

        BandFeature[] needed = [.. features.Graph().OfType<BandFeature>()];
        int spacing = ((needed.Length - 1) / BandsForScale) + 1;
        BandFeature[] compared = [.. needed.Chunk(spacing).Select(bands => bands[bands.Length / 2])];

        double inImage = UpperQuartile(images.Survey(compared, job));
        double inLibrary = UpperQuartile(compared.Select(feature => onBands[feature.Band]));
        if (inLibrary / inImage is > LargestRatio or < SmallestRatio)
        {
            throw library.Fault(
                $"the spectra in '{library.Name}' are on another scale than the image, with values around {inLibrary:G3} against {inImage:G3}; give the factor between the two in 'spectra-scale'."
            );
        }
    }
}
