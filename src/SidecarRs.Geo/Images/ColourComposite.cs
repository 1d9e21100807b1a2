using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Spectra;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.Images;

/// <param name="Number">This is the band's number in its file.</param>
/// <param name="Low">This is a value as the file stores it.</param>
public sealed record StretchedBand(int Number, double Low, double High);

/// <summary>Three bands that are customarily shown as red, green and blue.</summary>
public sealed record ColourComposite(string Title, StretchedBand[] Bands)
{
    private static readonly (string Title, BandRole[] Roles)[] Customary =
    [
        ("True colour", [BandRole.Red, BandRole.Green, BandRole.Blue]),
        ("False colour", [BandRole.Nir, BandRole.Red, BandRole.Green]),
        ("Short-wave infrared", [BandRole.Swir1, BandRole.Nir, BandRole.Red]),
        ("Short-wave infrared 2", [BandRole.Swir2, BandRole.Nir, BandRole.Red]),
    ];

    /// <summary>The bands of each customary composite that a date has.</summary>
    public static IEnumerable<(string Title, BandFeature[] Bands)> BandsIn(Spectrum spectrum)
    {
        foreach (var (title, roles) in Customary)
        {
            BandFeature[] bands =
            [
                .. roles.Select(spectrum.WithRole).OfType<BandFeature>().DistinctBy(band => band.Band),
            ];
            if (bands.Length == roles.Length)
            {
                yield return (title, bands);
            }
        }
    }

    /// <summary>Those whose bands are known and lie in the first file.</summary>
    /// <param name="survey">This holds the spectrum's bands, among others.</param>
    public static IEnumerable<ColourComposite> AllOf(ImageSeries images, Spectrum spectrum, NeighbourSample survey)
    {
        var valuesOf = survey
            .Features.Cast<BandFeature>()
            .Zip(survey.Values)
            .ToDictionary(one => one.First.Band, one => one.Second);
        foreach (var (title, features) in BandsIn(spectrum))
        {
            Band[] bands = Array.ConvertAll(features, feature => feature.Band);
            if (bands.All(band => images.FactsOf(band).File == images.Images[0].Source))
            {
                yield return new ColourComposite(title, Array.ConvertAll(bands, Stretched));
            }
        }

        StretchedBand Stretched(Band band)
        {
            var facts = images.FactsOf(band);
            var (low, high) = ValueRasterWriter.DefaultStretch(new Quantiles(valuesOf[band]));
            double AsStored(double value) => (value - facts.ToValues.Offset) / facts.ToValues.Scale;
            return new StretchedBand(facts.Stored.Number, AsStored(low), AsStored(high));
        }
    }
}
