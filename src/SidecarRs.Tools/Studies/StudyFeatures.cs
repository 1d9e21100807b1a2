using SidecarRs.Geo.Images;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Recipes;
using SidecarRs.Methods.Spectra;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Studies;

/// <summary>Makes a paper's features of whatever bands the analyst's images have.</summary>
internal sealed class StudyFeatures
{
    private readonly FeatureSet usable;
    private readonly BandHints hints;
    private readonly Job job;

    /// <param name="isChosen">If this is null, all bands but the thermal ones are used.</param>
    public StudyFeatures(ImageSeries images, ReadingOptions reading, Func<Feature, bool>? isChosen, Job job)
    {
        Images = images;
        this.job = job;

        // The images were opened with the analyst's scale and offset.
        hints = reading.Hints with { Scale = null, Offset = null };
        usable = images.UsableBands([], job);
        Bands = usable with { Features = [.. isChosen is null ? Reflective() : usable.Features.Where(isChosen)] };
        if (Bands.Count == 0)
        {
            throw images
                .Images[0]
                .Source.Fault(
                    $"none of the bands to use in '{images.Images[0].Source.Name}' holds reflected light; choose others."
                );
        }
    }

    public ImageSeries Images { get; }

    public double? SoilSlope { get; init; }

    /// <summary>These parameters say what the bands of these images are.</summary>
    public string HintParameters { get; init; } = "'sensor' or 'wavelengths', and 'scale'";

    public FeatureSet Bands { get; }

    /// <summary>A spectral gradient needs two wavelengths on every date.</summary>
    public bool AllowGradients =>
        Spectra().All(spectrum => spectrum.Reflective.Count(band => Bands.Features.Contains(band.Feature)) >= 2);

    public static FeaturePlan WithBands { get; } = new(Common.FeatureParameters) { WithBands = true };

    public static SpectralIndex[] IndicesCalled(string names) =>
        [.. names.Split(' ').Select(name => SpectralIndex.Find(name)!)];

    /// <summary>The test for some bands by their numbers in images as they were given; null if there are no numbers.</summary>
    /// <param name="given">Preparing them may have left bands out, or joined dates, so the bands are known by name.</param>
    public static Func<Feature, bool>? Numbered(ImageOptions given, int[] numbers, Job job, string parameter = "bands")
    {
        if (numbers.Length == 0)
        {
            return null;
        }

        var chosen = (given with { Bands = numbers }).Open(job.Silent()).UsableBands(numbers, job.Silent(), parameter);
        var variables = chosen.Features.Select(band => band.Variable).ToHashSet();
        return band => variables.Contains(band.Variable);
    }

    /// <summary>Keeps the indices that the bands can give. The others are named in a warning.</summary>
    public SpectralIndex[] Available(SpectralIndex[] wanted)
    {
        var binder = new FormulaBinder(Images, usable, hints, job.Silent());
        var reasons = new Dictionary<SpectralIndex, string>();
        foreach (var index in wanted.Distinct())
        {
            try
            {
                for (int step = 0; step < usable.Times.Count; step++)
                {
                    binder.Index(index, step, "indices");
                }
            }
            catch (InputException refusal)
            {
                reasons[index] = refusal.Problem.Split(';')[0];
            }
        }

        if (reasons.Count > 0)
        {
            string names = Phrase.List(reasons.Keys.Select(index => index.Name));
            job.Warn(
                $"Left out, since '{Images.Images[0].Source.Name}' cannot give them: {names}. {reasons.Values.First()}; if the file does not describe its bands, give {HintParameters}."
            );
        }

        return [.. wanted.Distinct().Except(reasons.Keys)];
    }

    public FeatureSet Build(FeaturePlan plan) =>
        plan.Build(Images, usable, Bands, hints with { SoilSlope = SoilSlope }, job.MessagesOnly());

    private IEnumerable<Spectrum> Spectra() =>
        usable.Times.Select((_, step) => new Spectrum(Images.AllBands, usable, step, hints, job.Silent()));

    private IEnumerable<Feature> Reflective()
    {
        static bool IsThermal(BandFeature band, double? wavelength) =>
            wavelength is null
                ? band.Variable.Contains("therm", StringComparison.OrdinalIgnoreCase)
                    || band.Variable.Contains("temp", StringComparison.OrdinalIgnoreCase)
                : wavelength >= Sensor.ThermalFrom;

        var all = Spectra().SelectMany(spectrum => spectrum.Bands);
        Feature[] thermal =
        [
            .. all.Where(band => IsThermal(band.Feature, band.Wavelength)).Select(band => band.Feature),
        ];
        if (thermal.Length > 0)
        {
            job.Assume(
                $"As in the paper, thermal bands were not used: {Phrase.Quoted(thermal.Select(band => band.Variable).Distinct())}."
            );
        }

        return usable.Features.Except(thermal);
    }
}
